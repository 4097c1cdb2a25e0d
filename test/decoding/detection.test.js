import assert from "node:assert/strict";
import { test } from "node:test";
import iconv from "iconv-lite";
import { toText } from "../../dist/src/decoding/to-utf8.js";
import { swishStream } from "../support/programs.js";
import { scratch } from "../support/scratch.js";

const RUSSIAN = "Корабль вышел из гавани рано утром, когда над морем ещё стоял густой туман и чайки молчали.";
const JAPANESE = "船は朝早く港を出ました。海の上にはまだ深い霧が残っていて、かもめも静かでした。";
const TEXTS = [
  [RUSSIAN, "windows-1251 koi8-r iso-8859-5 cp866 maccyrillic"],
  [JAPANESE, "shift_jis euc-jp"],
  ["船一大早就离开了港口，那时海面上还有很浓的雾，我们什么也看不见。", "gbk"],
  ["船一大早就離開了港口，那時海面上還有很濃的霧，我們什麼也看不見。", "big5"],
  ["배는 아침 일찍 항구를 떠났고 바다 위에는 아직 짙은 안개가 남아 있었습니다.", "euc-kr"],
  ["Άνοιξε ο καιρός και το πλοίο έφυγε από το λιμάνι νωρίς το πρωί, μέσα στην ομίχλη.", "windows-1253 iso-8859-7"],
  ["הספינה יצאה מהנמל מוקדם בבוקר, כאשר ערפל כבד עדיין כיסה את הים.", "windows-1255"],
  ["غادرت السفينة الميناء في الصباح الباكر وكان الضباب لا يزال يغطي البحر", "windows-1256 iso-8859-6"],
  ["เรือออกจากท่าตั้งแต่เช้าตรู่ในขณะที่ทะเลยังมีหมอกหนาอยู่", "windows-874"],
  ["Statek wypłynął z portu wcześnie rano, gdy nad morzem wisiała jeszcze gęsta mgła.", "windows-1250 iso-8859-2"],
  ["Loď vyplula z přístavu časně ráno, když nad mořem ještě ležela hustá mlha.", "windows-1250 iso-8859-2"],
  ["Gemi sabahın erken saatlerinde, denizin üstünde yoğun bir sis varken limandan ayrılmıştı.", "windows-1254"],
  ["Le bateau a quitté le port très tôt, à l’heure où la mer était déjà cachée par un épais brouillard.", "macintosh"],
  [
    "Laivas išplaukė iš uosto anksti rytą, kai virš jūros dar tvyrojo tirštas rūkas ir žuvėdros tylėjo.",
    "windows-1257",
  ],
];

for (const [text, encodings] of TEXTS) {
  test(`text with no label is detected in ${encodings}`, () => {
    const markup = `<style>${"p { margin: 0 }\n".repeat(5000)}</style><p class="first">`;
    for (const encoding of encodings.split(" ")) {
      for (const whole of [text, markup + text, text.repeat(500)]) {
        assert.ok(toText(iconv.encode(whole, encoding)) === whole, `${encoding}, ${whole.length} characters`);
      }
    }
  });
}

test("windows-1252 stays as it is, however short or mixed", () => {
  for (const text of [
    "é",
    "ÆØÅ",
    "äöüß ÄÖÜ",
    "5 µm ± 2, x² and ½ cup",
    `${"<td>\xa0§\xa0</td>".repeat(40)}<p>Reiß and Høgsberg`,
    "Acme® Widget™ © 1999",
    "¿Dónde está el niño?",
    "Le bœuf à l’étouffée coûte 12 € – déjà payé.",
    "Thanks to Zoë Åberg, José Muñoz, Søren Kjær, François Müller, João Gonçalves and Þóra Guðmundsdóttir.",
  ]) {
    assert.equal(toText(iconv.encode(text, "windows-1252")), text);
  }
});

test("the encodings made of ASCII bytes, and UTF-32, need no label either", () => {
  assert.equal(toText(Buffer.from("a \x1b$BF|K\\\x1b(B b")), "a 日本 b");
  assert.equal(toText(Buffer.from("\x1b$)Ca \x0eGQ19\x0f b")), "a 한국 b");
  for (const encoding of ["utf-32le", "utf-32be"]) assert.equal(toText(iconv.encode(RUSSIAN, encoding)), RUSSIAN);
});

test("files and streams are detected without --convert, unless DefaultCharset names the encoding", () => {
  const [russian, japanese] = [iconv.encode(RUSSIAN, "koi8-r"), iconv.encode(JAPANESE, "shift_jis")];
  const cwd = scratch({ "d/ru.txt": russian, "d/ja.html": japanese, fixed: "DefaultCharset windows-1252\n" });
  const found = (word) => swishStream(["-H0", "-x", "%p ", "-w", word], { cwd }).stdout;
  swishStream(["-i", "d"], { cwd });
  assert.deepEqual([found("гавани"), found("かもめ")], ["d/ru.txt ", "d/ja.html "]);
  const input = Buffer.concat([Buffer.from(`Path-Name: sent\nContent-Length: ${russian.length}\n\n`), russian]);
  swishStream(["-S", "prog", "-i", "stdin"], { cwd, input });
  assert.equal(found("гавани"), "sent ");
  swishStream(["-c", "fixed", "-i", "d"], { cwd });
  assert.equal(found(iconv.decode(iconv.encode("гавани", "koi8-r"), "windows-1252")), "d/ru.txt ");
});

test("a sign inside a word tips a short text away from windows-1252", () => {
  for (const [text, encoding] of [
    ["Statek wypłynął z portu, gdy było jeszcze ciemno.", "cp1250"],
    ["Die Fähre fährt früh zurück.", "cp850"],
    ["The hold takes 40 m³, at £5 each; don¹t overload it.", "cp1252"],
  ]) {
    assert.equal(toText(iconv.encode(text, encoding)), text);
  }
});
