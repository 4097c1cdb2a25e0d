// Compiles and runs the Java programs that stand for Lucene.
import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { packageFile } from "../src/model/package-file.js";
import { fail, scratchPath } from "./measure.js";

export const LUCENE_CURE =
  "Set LUCENE_PREFIX to a folder that holds a JDK and Lucene's jars: micromamba create -p FOLDER -c conda-forge opensearch";

const FLAGS = ["--add-modules=jdk.incubator.vector", "--enable-native-access=ALL-UNNAMED", "-XX:+UseParallelGC"];

/** The command that runs bench/NAME.java. It is compiled first, so that no measurement pays for that. */
export function luceneCommand(name: string, prefix = process.env.LUCENE_PREFIX ?? fail(LUCENE_CURE)): string[] {
  const installed = readdirSync(prefix, { recursive: true, encoding: "utf8" }).map((path) => join(prefix, path));
  const find = (pattern: RegExp): string => installed.find((path) => pattern.test(path)) ?? fail(LUCENE_CURE);
  const jars = [/lucene-core-[\d.]+\.jar$/, /lucene-analysis-common-[\d.]+\.jar$/].map(find);
  const javac = find(/\/bin\/javac$/);
  const classes = scratchPath(`classes-${name}`);
  execFileSync(javac, ["-proc:none", "-cp", jars.join(delimiter), "-d", classes, packageFile(`bench/${name}.java`)]);
  return [join(dirname(javac), "java"), ...FLAGS, "-cp", [classes, ...jars].join(delimiter), name];
}
