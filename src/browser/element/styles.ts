/** An adopted stylesheet, since a strict Content-Security-Policy forbids a <style> element. */
export const STYLES = `
:host {
  display: block;
  position: relative;
  color-scheme: light dark;
  --surface: var(--swish-background, light-dark(#fff, #1d2126));
  --text: var(--swish-text, light-dark(#1f2428, #e6e4df));
  --accent: var(--swish-accent, light-dark(#0b5c7a, #7cc6e4));
  --mark: var(--swish-mark, light-dark(#fbe9a6, #54461a));
  --muted: color-mix(in srgb, var(--text) 72%, var(--surface));
  --line: color-mix(in srgb, var(--text) 16%, var(--surface));
  --band: color-mix(in srgb, var(--text) 6%, var(--surface));
  --radius: var(--swish-radius, 8px);
}
:host([hidden]), [hidden] { display: none !important; }
* { box-sizing: border-box; }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 1px; }
form, ol, p { margin: 0; padding: 0; }
input, button { font: inherit; color: var(--text); }
input {
  width: 100%;
  min-height: 44px;
  padding: 0 0.85em;
  border: 1px solid var(--muted);
  border-radius: var(--radius);
  background: var(--surface);
  font-size: max(1em, 16px);
  appearance: none;
}
input::placeholder { color: var(--muted); opacity: 1; }
button { border: 1px solid var(--line); background: none; cursor: pointer; }
button:hover { background: var(--band); }
.panel {
  margin-top: 0.5em;
  padding: 0.5em;
  border: 1px solid var(--line);
  border-radius: var(--radius);
  background: var(--surface);
  color: var(--text);
  line-height: 1.45;
  text-align: start;
  overflow-wrap: anywhere;
}
:host([dropdown]:focus-within) { z-index: 100; }
:host([dropdown]) .panel {
  position: absolute;
  z-index: 100;
  left: 0;
  width: max(100%, min(36em, 100vw - 2em));
  max-height: 75dvh;
  overflow-y: auto;
  overscroll-behavior: contain;
  box-shadow: 0 8px 30px #0003;
}
.summary { padding: 0.25em 0.75em; color: var(--muted); font-size: 0.875em; }
.summary button { padding: 0; border: 0; color: var(--accent); text-decoration: underline; }
.facet { display: flex; flex-wrap: wrap; align-items: center; gap: 0.4em; padding: 0.35em 0.75em; font-size: 0.875em; }
.facet > span { color: var(--muted); }
.facet button { min-height: 28px; padding: 0 0.75em; border-radius: 2em; }
.facet button[aria-pressed="true"] { border-color: var(--accent); background: var(--accent); color: var(--surface); }
.count { margin-inline-start: 0.4em; opacity: 0.8; }
ol { list-style: none; }
li { position: relative; padding: 0.6em 0.75em; border-radius: calc(var(--radius) * 0.75); }
li:hover, li:focus-within { background: var(--band); }
a { color: var(--accent); text-decoration: none; }
a::after { content: ""; position: absolute; inset: 0; border-radius: 6px; }
a:focus-visible { outline: 0; }
a:focus-visible::after { outline: 2px solid var(--accent); outline-offset: -2px; }
a:hover .title { text-decoration: underline; }
.title { display: block; font-weight: 600; }
.section { display: block; overflow: hidden; color: var(--text); font-weight: 600; font-size: 0.925em; text-overflow: ellipsis; white-space: nowrap; }
.section::before { content: "› " / ""; color: var(--muted); }
.snippet { font-size: 0.925em; }
.path { color: var(--muted); font-size: 0.8em; }
mark { border-radius: 2px; background: var(--mark); color: inherit; }
.more { display: block; width: 100%; min-height: 44px; margin-top: 0.25em; border-radius: var(--radius); color: var(--accent); }
.spoken { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%); white-space: nowrap; }
@media (pointer: coarse) { .facet button { min-height: 40px; } }
@media (forced-colors: active) { .facet button[aria-pressed="true"] { outline: 2px solid; } }
@media (max-width: 30em) {
  li, .summary, .facet { padding-inline: 0.5em; }
  .facet { flex-wrap: nowrap; overflow-x: auto; white-space: nowrap; }
  .facet > * { flex: none; }
}
`;
