import { basename, dirname } from "node:path/posix";

/** Substitutes `%p` and its kin, once, so that nothing in a name is read as an escape, a separator or an option. */
export function substituteArguments(templates: readonly string[], workFile: string, documentPath: string): string[] {
  const values: Readonly<Record<string, string>> = {
    "%p": workFile,
    "%f": basename(workFile),
    "%d": dirname(workFile),
    "%P": documentPath,
    "%F": basename(documentPath),
    "%D": dirname(documentPath),
    "%%": "%",
  };
  return templates.map((template) => {
    const argument = template.replace(/%[pfdPFD%]/g, (placeholder) => values[placeholder]);
    return template.startsWith("-") ? argument : asOperand(argument);
  });
}

/** The same path, written so that no program takes it for an option. */
export function asOperand(path: string): string {
  return path.startsWith("-") ? `./${path}` : path;
}
