import json, subprocess, sys

rpc = subprocess.Popen(["swish-stream", "rpc", "-f", sys.argv[1]], stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8")
for number, query in enumerate(sys.argv[2:]):
    request = {"jsonrpc": "2.0", "id": number, "method": "search", "params": {"query": query, "limit": 3}}
    print(json.dumps(request), file=rpc.stdin, flush=True)
    answer = json.loads(rpc.stdout.readline())
    if "error" in answer: sys.exit(answer["error"]["message"])
    for hit in answer["result"]["hits"]: print(f"{query}: {hit['title']} ({hit['path']})")
rpc.communicate()
