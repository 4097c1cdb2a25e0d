/** Where in a document a word stands, as bit flags. The values are those that Swish-e's traces print. */
export const Structure = {
  file: 0x01,
  title: 0x02,
  head: 0x04,
  body: 0x08,
  comment: 0x10,
  heading: 0x20,
  emphasis: 0x40,
  meta: 0x80,
} as const;
