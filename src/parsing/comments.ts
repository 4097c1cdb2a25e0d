import type { ContentSettings } from "../config/schema.js";
import { Structure } from "../model/structure.js";
import type { Collector } from "./collector.js";

const COMMAND = /^\s*(?:SwishCommand\s+)?(no)?index\s*$/i;

/** Obeys `<!-- noindex -->` and `<!-- index -->`, and indexes any other comment if the configuration says so. */
export function takeComment(text: string, collector: Collector, content: ContentSettings): void {
  const command = COMMAND.exec(text);
  if (command) collector.suspend(command[1] ? 1 : -1);
  else if (content.indexComments) {
    collector.defer(text, collector.scope.fields, collector.scope.structure | Structure.comment);
  }
}
