<?php
$rpc = proc_open(["swish-stream", "rpc", "-f", $argv[1]], [["pipe", "r"], ["pipe", "w"]], $pipes);
foreach (array_slice($argv, 2) as $number => $query) {
    $request = ["jsonrpc" => "2.0", "id" => $number, "method" => "search", "params" => ["query" => $query, "limit" => 3]];
    fwrite($pipes[0], json_encode($request) . "\n");
    $answer = json_decode(fgets($pipes[1]));
    if (isset($answer->error)) { fwrite(STDERR, $answer->error->message . "\n"); exit(1); }
    foreach ($answer->result->hits as $hit) echo "$query: $hit->title ($hit->path)\n";
}
proc_close($rpc);
