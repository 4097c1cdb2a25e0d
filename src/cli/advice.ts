/** Scripts match these messages of Swish-e's, so they stay as they are, and the cure is told apart from them. */
const CURES: readonly (readonly [RegExp, string])[] = [
  [
    /^(Missing parameter|Missing switch character|No search words specified)/,
    "To index: swish-stream -i FOLDER -f INDEX\nTo search: swish-stream -f INDEX -w QUERY\nTo describe: swish-stream info -f INDEX",
  ],
  [/^Specify directories or files/, "Name them with -i or IndexDir. For a pipe, give -S prog -i stdin."],
  [
    /^Index file error: Could not open .*No such file/,
    "Every word after -f names an index, and a query follows -w. To build an index: swish-stream -i FOLDER -f INDEX",
  ],
  [
    /^Unknown metaname/,
    "'swish-stream info -f INDEX' lists the fields. To add one, name it in MetaNames and build the index again.",
  ],
  [
    /^(Unknown (Display property name|property name to sort by)|Failed to setup limit.*is not a PropertyName)/,
    "'swish-stream info -f INDEX' lists the properties. To add one, name it in PropertyNames and build the index again.",
  ],
  [/^Failed to setup limit.*Failed to set range/, "-L takes numbers, or dates such as 2024-05-31."],
  [/^Bad path .* specified with -N/, "-N takes a file, whose time counts. To make one: touch -d 2024-05-31 FILE"],
  [/^Merge output file .* already exists/, "The last name after -M is the output. Merge to a new name, then mv it."],
];

/** What to do about an error whose message does not say. */
export function cureFor(message: string): string | undefined {
  return CURES.find(([pattern]) => pattern.test(message))?.[1];
}
