// Where the text stands now. A change does not end a run: a word has the structure of all its parts.

// The values of Structure in the model.
const IN_HEADING: u32 = 0x20;
const IN_EMPHASIS: u32 = 0x40;

export let structure: u32 = 0;
let scope: u32 = 0;
let inHeading = false;
let emphasisDepth: u32 = 0;
let emphasisOutsideHeading: u32 = 0;

export function setStructure(flags: u32): void {
  scope = flags;
  structure = flags | (inHeading ? IN_HEADING : 0) | (emphasisDepth ? IN_EMPHASIS : 0);
}

export function clearMarks(): void {
  inHeading = false;
  emphasisDepth = 0;
  setStructure(scope);
}

/** Takes a tag of a heading or of emphasis. Any heading's end tag ends any other, and what was left open inside. */
export function mark(isHeading: bool, opens: bool): void {
  if (!isHeading) {
    if (opens) emphasisDepth++;
    else if (emphasisDepth) emphasisDepth--;
  } else {
    if (opens) emphasisOutsideHeading = emphasisDepth;
    else if (inHeading) emphasisDepth = min(emphasisDepth, emphasisOutsideHeading);
    inHeading = opens;
  }
  setStructure(scope);
}
