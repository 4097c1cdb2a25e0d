import { join } from "node:path";
import { scratch } from "../support/scratch.js";
import { contract } from "./contract.js";

const location = join(scratch(), "site.index");

contract(() => location);
