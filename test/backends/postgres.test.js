import { after, before } from "node:test";
import { needsPostgres, startPostgres } from "../support/postgres.js";
import { contract } from "./contract.js";

let server;
const urlOf = (index) => `${server.url}?index=${encodeURIComponent(index)}`;

before(async () => {
  if (!needsPostgres.skip) server = await startPostgres();
});
after(() => server?.stop());

contract(() => urlOf("site"), { ...needsPostgres, refuses: ["near chains"] });
