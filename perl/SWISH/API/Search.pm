package SWISH::API::Search;

# The settings of a search. Each is kept as its part of the request.

use strict;
use warnings;

use SWISH::API::Connection;

*_quote = \&SWISH::API::Connection::quote;

sub _new {
    my ( $class, $swish, $query ) = @_;
    return bless { swish => $swish, query => $query, settings => {}, limits => {} }, $class;
}

sub SetQuery {
    my ( $self, $query ) = @_;
    $self->{query} = $query;
    return;
}

sub SetStructure {
    my ( $self, $bits ) = @_;
    $self->{settings}{structure} = ( 0 + $bits ) & 0xFF;
    return;
}

sub PhraseDelimiter {
    my ( $self, $character ) = @_;
    $self->{settings}{delimiter} = _quote( substr $character, 0, 1 );
    return;
}

sub SetSort {
    my ( $self, $order ) = @_;
    $self->{settings}{sort} = _quote( $order // '' );
    return;
}

sub SetSearchLimit {
    my ( $self, $property, $low, $high ) = @_;
    my $limits = $self->{limits};
    $self->{swish}{error} = undef;
    return $self->_refuse('Limits have been prepared (and executed) -- call SwishResetSearchLimit() first')
      if $self->{limits_used};
    return $self->_refuse("Property '$property' is already limited") if $limits->{ lc $property };
    $limits->{ lc $property } = join ',', map { _quote( $_ // '' ) } $property, $low, $high;
    $self->{settings}{limits} = '[' . join( ',', map { $limits->{$_} } sort keys %$limits ) . ']';
    return;
}

sub ResetSearchLimit {
    my ($self) = @_;
    @$self{qw(limits limits_used)} = ( {}, 0 );
    delete $self->{settings}{limits};
    return;
}

sub Execute {
    my ( $self, $query ) = @_;
    my ( $swish, $settings ) = @$self{qw(swish settings)};
    $self->{query}       = $query if defined $query;
    $self->{limits_used} = exists $settings->{limits};
    my $request = '"query":' . _quote( $self->{query} // '' );
    $request .= qq(,"$_":$settings->{$_}) for keys %$settings;
    $request .= ',"raw":true' if $swish->{raw};
    return SWISH::API::Results->_new( $swish, $request );
}

sub _refuse {
    my ( $self, $reason ) = @_;
    return $self->{swish}->_fail( -236, 'Failed to setup limit by property', $reason );
}

1;
