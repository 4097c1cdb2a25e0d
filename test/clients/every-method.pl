# Calls every method of SWISH::API, and prints one line for each case: its code, a tab, and what it gave.
# It runs in a folder with the indexes `main`, `plain` and `sounds`. With `fork`, each case has a process of its own,
# since the original module may crash. With `snake`, the methods go by their other names.
use strict;
use warnings;

use SWISH::API;

my %mode = map { $_ => 1 } @ARGV;
$| = 1;

our ( $swish, $search );

sub first { return $swish->Query(@_)->NextResult }
sub total { return $search->Execute(@_)->Hits }

sub paths {
    my ($results) = @_;
    my @paths;
    while ( my $result = $results->NextResult ) { push @paths, $result->Property('swishdocpath') }
    return @paths;
}

sub described { return map { ( ref, $_->Name, $_->ID, $_->Type ) } @_ }
sub forms     { return map { ( ref, $_->WordCount, $_->WordError, $_->WordList ) } @_ }

sub answer_to {
    my ($code) = @_;
    $code =~ s/->\K(ID|[A-Z]\w+)/lc $1 =~ s{(?<=[a-z])(?=[A-Z])}{_}gr/ge if $mode{snake};
    local $swish = $swish;
    $swish->Query('moon');
    local $search = $swish->New_Search_Object;
    my @values = eval $code;
    push @values, 'dies: ' . $@ =~ s/ at \(eval.*//sr if $@;
    push @values, 'error', $swish->Error, $swish->CriticalError, $swish->ErrorString, $swish->LastErrorMsg
      if $swish->Error;
    return join '|', map { $_ // 'undef' } @values;
}

$swish = SWISH::API->new('main');
for my $code ( grep { /\S/ } map { s/\n//r } <DATA> ) {
    if ( !$mode{fork} ) {
        print "$code\t", answer_to($code), "\n";
    }
    elsif (fork) { wait }
    else {
        print "$code\t", answer_to($code), "\n";
        exit;
    }
}

__DATA__
ref $swish, ref $search, ref $swish->Query('sun'), ref first('sun'), SWISH::API->VERSION
$swish->Error, $swish->CriticalError, $swish->ErrorString, $swish->LastErrorMsg
$swish = SWISH::API->new('plain  main'); $swish->IndexNames, $swish->Query('sun')->Hits
$swish = SWISH::API->new('missing'); $swish->IndexNames
$swish = SWISH::API->new(''); ref $swish
$swish->HeaderNames
map { scalar $swish->HeaderValue('main', $_) } grep { !/Indexed on|StopWords|Total Word/ } $swish->HeaderNames
$swish = SWISH::API->new('plain'); map { $swish->HeaderValue('plain', $_) } 'Total Words', 'Total Word Pos'
sort $swish->HeaderValue('main', 'stopwords')
first('sun')->ResultIndexValue('Name')

described $swish->MetaList('main')
described first('sun')->MetaList
described $swish->PropertyList('main')
described first('sun')->PropertyList
$swish->MetaList('other')
map { $swish->StemWord($_) } qw(running Running generously 12)
forms map { $swish->Fuzzify('main', $_) } qw(running Running 12), ''
$swish = SWISH::API->new('plain sounds'); forms map { $swish->Fuzzify($_, 'smith') } qw(plain sounds)
$swish->Fuzzify('other', 'word')
first('sun')->FuzzyMode, forms first('sun')->FuzzyWord('runs')
$swish->WordsByLetter('main', 's')

map { $swish->Query($_)->Hits } 'sun', 'SUN moon', 'sun not moon', 'writer=bob', 'mo*', '"sun runs"', "caf\xe9", 'none'
$swish->Query('none')->NextResult
$swish->Query('')->Hits
$search->Execute->Hits
$swish->Query('the')->Hits, $swish->Query('the')->RemovedStopwords('main')
$swish->Query('bad=word')->Hits
$swish->Query('(sun')->Hits
$swish->Query('*')->Hits
$swish->Query('moon *')->Hits
$swish->Query('m*n')->Hits
$swish->Query('x' x 100)->Hits
$swish->Query('bad=word'); $swish->Query('sun')->Hits
$swish->Query(qq{the Running or author=(ren\xe9) "sun runs" not mo*})->ParsedWords('main')
$swish->Query('the sun a')->RemovedStopwords('main')
$swish->Query('sun')->ParsedWords('other')

map { first('stars')->Property($_) } qw(swishdocpath SwishTitle swishrank swishdocsize swishlastmodified swishdbfile)
map { first('stars')->Property($_) } qw(swishreccount swishfilenum author by price born swishdescription)
map { first('stars')->ResultPropertyStr($_) } qw(swishtitle swishrank swishlastmodified swishreccount price born)
map { ( first('only')->Property($_), first('only')->ResultPropertyStr($_) ) } qw(swishtitle author price born)
first('quoted')->Property('swishtitle'), first('quoted')->Property('swishdocpath')
first('sun')->Property('none')
first('sun')->ResultPropertyStr('none')
$swish = SWISH::API->new('plain main'); $search = $swish->New_Search_Object('stars'); $search->SetSort('swishdbfile'); my $r = $search->Execute; map { my $hit = $r->NextResult; map { $hit->ResultPropertyStr($_) } qw(author swishdbfile) } 1, 2
$swish->RankScheme(0); $swish->ReturnRawRank(1); my $raw = first('sun')->Property('swishrank'); $swish->ReturnRawRank(0); $raw != 1000, first('sun')->Property('swishrank')

$search->SetQuery('sun'); total, total('only'), total
$swish->New_Search_Object('sun')->Execute->Hits
$search->PhraseDelimiter("'"); total("'sun runs'"), total("'runs sun'")
map { $search->SetStructure($_); join ',', map { total($_) } qw(moon sun stars running author=bob) } 0, 1, 2, 3, 4, 8, 16, 32, 64, 128, 130
$search->SetSort('price desc swishdocpath'); paths $search->Execute('sun or moon')
$search->SetSort('swishdocpath DESC'); paths $search->Execute('filler')
$search->SetSort('none'); total('sun')
$search->SetSearchLimit('price', 1, 6); paths $search->Execute('sun')
$search->SetSearchLimit('price', '>=', 6); $search->SetSearchLimit('author', 'a', 'z'); paths $search->Execute('sun')
$search->SetSearchLimit('price', 6, 1); total('sun')
$search->SetSearchLimit('none', 1, 6); total('sun')
$search->SetSearchLimit('swishrank', 1, 6); total('sun')
$search->SetSearchLimit('price', 1, 6); $search->SetSearchLimit('price', 1, 7)
$search->SetSearchLimit('price', 1, 6); total('sun'), $search->SetSearchLimit('born', 1, 7)
$search->SetSearchLimit('price', 1, 6); total('sun'), $search->ResetSearchLimit, total('sun')

$search->SetSort('swishdocpath'); my $r = $search->Execute('filler'); map { $r->SeekResult($_), map { $_->Property('swishreccount'), $_->Property('swishdocpath') } $r->NextResult } 70, 3, 149, -1, 71
$swish->Query('moon')->SeekResult(2)
my $r = $swish->Query('moon'); $r->SeekResult(5); $r->NextResult, $r->SeekResult(1)
