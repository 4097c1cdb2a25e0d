/** A prog stream of `{ path, body, headers }` documents. It is written apart from the product's own writer. */
export function progStream(documents) {
  return Buffer.concat(
    documents.flatMap(({ path, body = "", headers = {} }) => {
      const bytes = Buffer.from(body);
      const lines = Object.entries({ "Path-Name": path, "Content-Length": bytes.length, ...headers });
      return [Buffer.from(`${lines.map(([name, value]) => `${name}: ${value}\n`).join("")}\n`), bytes];
    }),
  );
}
