// A CommonJS program with records, which check.sh compiles and runs against the installed package.
import { buildIndex, openIndex } from "swish-stream";

const fields = { name: "text", tags: "keywords", price: "number" } as const;

async function main(): Promise<void> {
  await buildIndex("shop.index", [{ path: "1", fields: { name: "Lantern", tags: ["light"], price: 12.5 } }], {
    fields,
  });
  const index = await openIndex<typeof fields>("shop.index");
  const [{ properties }] = (await index.search("light")).hits;
  console.log(properties.name?.trim(), properties.price?.toFixed(1), properties.tags?.join());
  await index.close();
  // @ts-expect-error: a record must follow the declaration.
  await buildIndex("shop.index", [{ path: "2", fields: { price: "cheap" } }], { fields }).catch(() => {});
}

void main();
