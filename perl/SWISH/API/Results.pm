package SWISH::API::Results;

# The hits of a search, fetched a page at a time.
#
# A script names the properties that it wants only after it has a hit. So a handle's first search fetches them all,
# and later ones fetch those that the script has read, for as many hits as it read the last time.

use strict;
use warnings;

use SWISH::API::Connection;

use constant { NO_MORE_RESULTS => -242, LARGEST_FIRST_PAGE => 100, LARGEST_PAGE => 50_000, GROWTH => 4 };

use constant NO_PAGE => { start => 0, end => 0 };

# The columns of a hit that come before its stored properties.
my %FIRST_COLUMNS = ( swishdbfile => 0, swishrank => 1, swishfilenum => 2 );

sub _new {
    my ( $class, $swish, $request ) = @_;
    my $self = bless { swish => $swish, request => $request, total => 0, position => 0, read => 0 }, $class;
    $swish->{error} = undef;
    $self->{page}   = $self->_fetch( 0, $swish->{page_size}, $swish->{layout} // _full_layout($swish) ) // NO_PAGE;
    return $self;
}

sub Hits { return $_[0]{total} }

sub ParsedWords      { return $_[0]->_words( $_[1], 0 ) }
sub RemovedStopwords { return $_[0]->_words( $_[1], 1 ) }

sub SeekResult {
    my ( $self, $position ) = @_;
    $position             = $position < 0 ? 0 : int $position;
    $self->{swish}{error} = undef;
    $self->{position}     = $position;
    $self->{page}         = NO_PAGE if $position < $self->{page}{start};
    return $position if $position < $self->{total};
    $self->{swish}->_fail( NO_MORE_RESULTS, 'No more results', '' );
    return NO_MORE_RESULTS;
}

sub NextResult {
    my ($self) = @_;
    $self->{swish}{error} = undef;
    my $page = $self->{page};
    $page = $self->_next_page // return undef if $self->{position} >= $page->{end};
    $self->{read}++;
    return bless [ $self->{swish}, $page, $self->{position}++ - $page->{start}, $self ], 'SWISH::API::Result';
}

sub _next_page {
    my ($self) = @_;
    my ( $swish, $position ) = @$self{qw(swish position)};
    return undef if $position >= $self->{total};
    my $size = 20 + GROWTH * $self->{read};
    $size = LARGEST_PAGE if $size > LARGEST_PAGE;
    my $page = $self->_fetch( $position, $size, $swish->{layout} // _full_layout($swish) ) // return undef;
    return $position < $page->{end} ? ( $self->{page} = $page ) : undef;
}

sub DESTROY {
    my ( $swish, $read, $total ) = @{ $_[0] }{qw(swish read total)};

    # A script that read every hit of a short list might have read more.
    return if !$swish || ( $read >= $total && $read <= $swish->{page_size} );
    $swish->{page_size} = $read > LARGEST_FIRST_PAGE ? LARGEST_FIRST_PAGE : $read;
    return;
}

sub _words {
    my ( $self, $index, $which ) = @_;
    my $place = $self->{swish}{places}{$index} // return;
    my @words = split / /, $self->{words}[ 2 * $place + $which ] // '';
    return @words;
}

# Which column of a page holds which property.
sub _layout {
    my @names = sort grep { !exists $FIRST_COLUMNS{$_} && $_ ne 'swishreccount' } @_;
    my $width = keys %FIRST_COLUMNS;
    return {
        columns => { %FIRST_COLUMNS, map { $_ => $width++ } @names },
        width   => $width,
        known   => {},
        request => '"properties":[' . join( ',', map { SWISH::API::Connection::quote($_) } @names ) . ']',
    };
}

sub _full_layout {
    my ($swish) = @_;
    return $swish->{full_layout} if $swish->{full_layout};
    my %names = map { $_->{target} => 1 } map { $swish->_properties_of($_) } 0 .. $#{ $swish->{indexes} };
    return $swish->{full_layout} = _layout( keys %names );
}

# Later pages come from the version of the index that gave the first. Returns undef after an error.
sub _fetch {
    my ( $self, $start, $size, $layout ) = @_;
    my $swish   = $self->{swish};
    my $request = qq($self->{request},"offset":$start,"limit":$size,$layout->{request});
    $request .= qq(,"version":"$self->{version}") if $self->{version};
    my $values = $swish->{connection}->call( 'search', $request );
    my ( $error, $kind, $message, $version, $total, @words ) = splice @$values, 0, 5 + 2 * @{ $swish->{indexes} };
    if ( $version && !$self->{version} ) {
        @$self{qw(version total words)} = ( $version, 0 + $total, \@words );
        $swish->_note_version($version) if $version ne ( $swish->{version} // '' );
    }
    return scalar $swish->_fail( $error, $kind, $message ) if $error;
    my $end = $start + @$values / $layout->{width};
    return { values => $values, layout => $layout, known => $layout->{known}, start => $start, end => $end };
}

package SWISH::API::Result;

use constant { SWISH => 0, PAGE => 1, ROW => 2, RESULTS => 3 };
use constant { WIDTH => 0, COLUMN => 1, IS_TEXT => 2 };
use constant { STRING => 4, DATE => 16 };

# Scripts call this in their innermost loops, so a layout remembers each name that was looked up in it.
sub Property {
    $_[0][SWISH]{error} = undef;
    if ( my $known = $_[0][PAGE]{known}{ $_[1] } ) {
        my $value = $_[0][PAGE]{values}[ $_[0][ROW] * $known->[WIDTH] + $known->[COLUMN] ];
        return $known->[IS_TEXT] ? $value : 0 + $value if length $value;
    }
    my ( $self, $name ) = @_;
    return $self->_value( $self->_definition($name) // $self->[SWISH]->_croak, $name );
}

sub ResultPropertyStr {
    my ( $self, $name ) = @_;
    $self->[SWISH]{error} = undef;
    my $definition = $self->_definition($name)           // return '(null)';
    my $value      = $self->_value( $definition, $name ) // return '';
    return $definition->{type} == DATE ? POSIX::strftime( '%Y-%m-%d %H:%M:%S %Z', localtime $value ) : "$value";
}

sub ResultIndexValue { return $_[0][SWISH]->_header( $_[0]->_place, $_[1] ) }
sub FuzzyMode        { return scalar $_[0]->ResultIndexValue('Fuzzy Mode') }
sub FuzzyWord        { return $_[0][SWISH]->_fuzzify( $_[0]->_place, $_[1] ) }
sub MetaList         { return $_[0][SWISH]->_meta_list( $_[0]->_place ) }
sub PropertyList     { return $_[0][SWISH]->_property_list( $_[0]->_place ) }

sub _cell {
    my ( $self, $column ) = @_;
    my $page = $self->[PAGE];
    return $page->{values}[ $self->[ROW] * $page->{layout}{width} + $column ];
}

sub _place { return $_[0]->_cell( $FIRST_COLUMNS{swishdbfile} ) }

sub _definition {
    my ( $self, $name ) = @_;
    my $swish = $self->[SWISH];
    my ($definition) = grep { $_->{name} eq lc $name } $swish->_properties_of( $self->_place );
    return $definition
      // $swish->_fail( -249, 'Unknown property name in display properties', "Invalid property name '$name'" );
}

sub _value {
    my ( $self, $definition, $name ) = @_;
    my ( $swish, $page, $row, $results ) = @$self;
    my $target = $definition->{target};
    return $page->{start} + $row + 1         if $target eq 'swishreccount';
    return $swish->{indexes}[ $self->_place ] if $target eq 'swishdbfile';
    $swish->{layout} = SWISH::API::Results::_layout( keys %{ $swish->{wanted} } ) unless $swish->{wanted}{$target}++;
    if ( !exists $page->{layout}{columns}{$target} ) {
        my $layout = SWISH::API::Results::_full_layout($swish);
        %$page = %{ $results->_fetch( $page->{start}, $page->{end} - $page->{start}, $layout ) // return undef };
    }
    my ( $width, $columns ) = @{ $page->{layout} }{qw(width columns)};
    my $known = $page->{known}{$name} = [ $width, $columns->{$target}, $definition->{type} == STRING ];
    my $value = $self->_cell( $known->[COLUMN] );
    return !length $value ? undef : $known->[IS_TEXT] ? $value : 0 + $value;
}

1;
