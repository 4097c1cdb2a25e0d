package SWISH::API;

use 5.014;
use warnings;

use Carp ();

use SWISH::API::Connection;
use SWISH::API::Results;
use SWISH::API::Search;

# The version of the interface, which scripts may ask for.
our $VERSION = '0.05';

use constant { CRITICAL => -250, NOT_FOUND => -243, BAD_HEADER => -241, FIELD => 0 };

*_quote = \&SWISH::API::Connection::quote;

sub new {
    my ( $class, @lists ) = @_;
    my @indexes = map { s/\A(["'])(.*)\1\z/$2/sr } join( ' ', grep { defined } @lists ) =~ /("[^"]*"|'[^']*'|\S+)/g;
    my $self    = bless {
        indexes    => \@indexes,
        places     => { map { $indexes[$_] => $_ } reverse 0 .. $#indexes },
        connection => SWISH::API::Connection->new(@indexes),
        page_size  => 10,
      },
      ref $class || $class;
    if (@indexes) { $self->_names_of(0) }
    else          { $self->_fail( CRITICAL, 'Index file error', 'No index file supplied' ) }
    return $self;
}

sub version     { return $VERSION }
sub IndexNames  { return @{ $_[0]{indexes} } }
sub HeaderNames { return $_[0]->_ask( 'headerNames', '' ) }

sub HeaderValue {
    my ( $self, $index, $name ) = @_;
    return $self->_header( $self->_place_of($index) // $self->_croak, $name );
}

# Every scheme gives BM25, as with -R.
sub RankScheme { return }

sub ReturnRawRank {
    my ( $self, $raw ) = @_;
    $self->{raw} = $raw;
    return;
}

sub Error         { return $_[0]{error} ? 0 + $_[0]{error}[0] : 0 }
sub CriticalError { return $_[0]->Error == CRITICAL ? 1       : 0 }
sub ErrorString   { return $_[0]{error} ? $_[0]{error}[1]     : '' }
sub LastErrorMsg  { return $_[0]{error} ? $_[0]{error}[2]     : '' }

sub AbortLastError {
    my ($self) = @_;
    my $text = join ': ', grep { length } $self->ErrorString, $self->LastErrorMsg;
    print STDERR 'err: ', $text || 'Swish aborted with non-negative lasterror', "\n.\n";
    exit 1;
}

sub New_Search_Object { return SWISH::API::Search->_new(@_) }
sub Query             { return SWISH::API::Search->_new(@_)->Execute }

sub MetaList {
    my ( $self, $index ) = @_;
    return $self->_meta_list( $self->_place_of($index) // $self->_croak );
}

sub PropertyList {
    my ( $self, $index ) = @_;
    return $self->_property_list( $self->_place_of($index) // $self->_croak );
}

sub StemWord {
    my ( $self, $word ) = @_;
    return ( $self->_ask( 'stem', '"text":' . _quote( $word // '' ) ) )[0];
}

sub Fuzzify {
    my ( $self, $index, $word ) = @_;
    return $self->_fuzzify( $self->_place_of($index) // ( return undef ), $word );
}

sub WordsByLetter {
    my ( $self, $index, $letter ) = @_;
    my $place = $self->{places}{$index}
      // return $self->_fail( NOT_FOUND, 'Word not found', "Invalid index file '$index' passed to SwishWordsByLetter" );
    my $prefix = $letter eq '*' ? '' : substr $letter, 0, 1;
    my @words  = $self->_ask( 'words', qq("index":$place,"text":) . _quote($prefix) );
    return @words ? @words : $self->_fail( NOT_FOUND, 'Word not found', '' );
}

sub _fail {
    my ( $self, @error ) = @_;
    $self->{error} = \@error;
    return;
}

sub _croak { Carp::croak( $_[0]->ErrorString . ' ' . $_[0]->LastErrorMsg ) }

# The values of an answer, or nothing after an error.
sub _ask {
    my ( $self, $method, $params ) = @_;
    my $answer = $self->{connection}->call( $method, $params );
    my @error  = splice @$answer, 0, 3;
    return $error[0] ? $self->_fail(@error) : @$answer;
}

sub _place_of {
    my ( $self, $index ) = @_;
    return $self->{places}{$index}
      // $self->_fail( BAD_HEADER, 'Index Header Error', "Index file '$index' is not an active index file" );
}

sub _header {
    my ( $self, $place, $name ) = @_;
    my ( $number, $kind, $message, @values ) =
      @{ $self->{connection}->call( 'header', qq("index":$place,"text":) . _quote($name) ) };
    return wantarray ? @values : $values[-1] unless $number;
    return $self->_fail( $number, $kind, $message ) if $number != BAD_HEADER;
    $self->_fail( $number, $kind, "Index file '$self->{indexes}[$place]' does not have header '$name'" );
    return $self->_croak;
}

sub _fuzzify {
    my ( $self, $place, $word ) = @_;
    my ( $error, @forms ) = $self->_ask( 'fuzzify', qq("index":$place,"text":) . _quote( $word // '' ) );
    return @forms ? bless( { error => 0 + $error, forms => \@forms }, 'SWISH::API::FuzzyWord' ) : undef;
}

# The fields, properties and aliases of an index.
sub _names_of {
    my ( $self, $place ) = @_;
    return $self->{names}[$place] if $self->{names}[$place];
    my ( $version, @values ) = $self->_ask( 'names', qq("index":$place) ) or return [];
    $self->_note_version($version);
    my @names;
    while ( my ( $name, $id, $type, $target ) = splice @values, 0, 4 ) {
        push @names, { name => $name, id => 0 + $id, type => 0 + $type, target => $target };
    }
    return $self->{names}[$place] = \@names;
}

# A replaced index may have other names.
sub _note_version {
    my ( $self, $version ) = @_;
    delete @$self{qw(names full_layout)} if $version ne ( $self->{version} // '' );
    $self->{version} = $version;
    return;
}

sub _properties_of {
    my ( $self, $place ) = @_;
    return grep { $_->{type} != FIELD } @{ $self->_names_of($place) };
}

# The original lists the aliases of properties with the fields.
sub _meta_list {
    my ( $self, $place ) = @_;
    my @names = grep { $_->{type} == FIELD || $_->{name} ne $_->{target} } @{ $self->_names_of($place) };
    return map { bless {%$_}, 'SWISH::API::MetaName' } @names;
}

sub _property_list {
    my ( $self, $place ) = @_;
    return map { bless {%$_}, 'SWISH::API::PropertyName' } $self->_properties_of($place);
}

package SWISH::API::MetaName {
    sub Name { return $_[0]{name} }
    sub ID   { return $_[0]{id} }
    sub Type { return $_[0]{type} }
}

package SWISH::API::PropertyName {
    our @ISA = ('SWISH::API::MetaName');
}

package SWISH::API::FuzzyWord {
    sub WordCount { return scalar @{ $_[0]{forms} } }
    sub WordError { return $_[0]{error} }
    sub WordList  { return wantarray ? @{ $_[0]{forms} } : $_[0]{forms}[-1] }
}

# Each method has a second name in snake_case. An error is reported at the line of the script.
for my $class ( map { "SWISH::API$_" } '', qw(::Search ::Results ::Result ::MetaName ::FuzzyWord) ) {
    no strict 'refs';
    $Carp::Internal{$class} = 1;
    for my $name ( grep { /\A[A-Z][a-z]|\AID\z/ && defined &{"${class}::$_"} } keys %{"${class}::"} ) {
        *{ "${class}::" . lc $name =~ s/(?<=[a-z])(?=[A-Z])/_/gr } = \&{"${class}::$name"};
    }
}

1;

__END__

=head1 NAME

SWISH::API - search swish-stream's indexes through the interface of Swish-e's module

=head1 SYNOPSIS

    use SWISH::API;

    my $swish   = SWISH::API->new('site.index');
    my $results = $swish->query('moon or sun');
    $swish->abort_last_error if $swish->error;
    while ( my $result = $results->next_result ) {
        print $result->property('swishdocpath'), "\n";
    }

=head1 DESCRIPTION

Each handle keeps its indexes open in a C<swish-stream rpc> process. F<docs/clients.md> in the package lists the
methods, the environment variables, and the differences from the original module.

=cut
