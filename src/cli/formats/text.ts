const CONTROLS = /[^\x20-\x7e\xa0-\u2027\u202a-\uffff]/g;
const CONTROLS_BUT_LAYOUT = /[^\t\n\x20-\x7e\xa0-\u2027\u202a-\uffff]/g;

/** Text from a document or a query, which must neither start a line of its own nor command a terminal. */
export function oneLine(text: string): string {
  return text.replace(CONTROLS, " ");
}

/** A message, whose later lines are indented so that none can pass for a result or a header. */
export function indented(message: string): string {
  return message.trimEnd().replace(CONTROLS_BUT_LAYOUT, " ").replaceAll("\n", "\n  ");
}

/** A report of several lines, with nothing in it that commands a terminal. */
export function harmless(report: string): string {
  return report.replace(CONTROLS_BUT_LAYOUT, " ");
}

/** 1,234,567. `toLocaleString` would load Intl, which is slow. */
