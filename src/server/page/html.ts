/** Markup that is safe as it stands. Everything else that enters a page is text, and is escaped. */
export interface Html {
  readonly markup: string;
}

/** `false` and `undefined` leave nothing, so that a part can be conditional. */
export type Content = Html | string | number | false | undefined | readonly Content[];

function markupOf(content: Content): string {
  if (content === false || content === undefined) return "";
  if (typeof content !== "object") return String(content).replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
  return "markup" in content ? content.markup : content.map(markupOf).join("");
}

export function html(template: TemplateStringsArray, ...values: Content[]): Html {
  let markup = template[0];
  for (const [position, value] of values.entries()) markup += markupOf(value) + template[position + 1];
  return { markup };
}
