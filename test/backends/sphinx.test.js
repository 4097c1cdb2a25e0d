import { after, before } from "node:test";
import { needsSphinx, startSphinx } from "../support/sphinx.js";
import { contract } from "./contract.js";

let cluster;

before(async () => {
  if (!needsSphinx.skip) cluster = await startSphinx();
});
after(() => cluster?.stop());

const refuses = ["context", "near chains", "many sort keys", "wide near", "shared positions"];
contract(() => cluster.url, { ...needsSphinx, refuses });
