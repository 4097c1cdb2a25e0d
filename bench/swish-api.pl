# Times searches through whichever SWISH::API is found, on an open index. It prints the total and the median
# milliseconds of each query.
# perl swish-api.pl INDEX SECONDS WARM-UP-ROUNDS QUERY SORT [QUERY SORT]...
use strict;
use warnings;

use SWISH::API;
use Time::HiRes qw(clock_gettime CLOCK_MONOTONIC);

my ( $index, $seconds, $warm_up_rounds, @queries ) = @ARGV;
my $swish = SWISH::API->new($index);
$swish->AbortLastError if $swish->Error;

# What a results page does: the total, and the rank, path and title of the first ten hits.
sub first_page {
    my ( $query, $sort ) = @_;
    my $search = $swish->New_Search_Object;
    $search->SetSort($sort) if $sort;
    my $results = $search->Execute($query);
    $swish->AbortLastError if $swish->Error;
    for ( 1 .. 10 ) {
        my $result = $results->NextResult or last;
        $result->Property($_) for qw(swishrank swishdocpath swishtitle);
    }
    return $results->Hits;
}

for my $round ( 0 .. $warm_up_rounds ) {
    for ( my $place = 0 ; $place < @queries ; $place += 2 ) {
        my ( $total, @times );
        my $end = clock_gettime(CLOCK_MONOTONIC) + $seconds;
        while ( ( my $start = clock_gettime(CLOCK_MONOTONIC) ) < $end ) {
            $total = first_page( @queries[ $place, $place + 1 ] );
            push @times, clock_gettime(CLOCK_MONOTONIC) - $start;
        }
        @times = sort { $a <=> $b } @times;
        printf "%d %f\n", $total, 1000 * $times[ @times / 2 ] if $round == $warm_up_rounds;
    }
}
