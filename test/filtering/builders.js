// Makes the files that are small enough to spell out: messages, mailboxes, archives, PDFs and Outlook's files.
import { crc32, deflateRawSync, deflateSync } from "node:zlib";
import burner from "@kenjiuno/msgreader/lib/Burner.js";
import { Header } from "tar/header";
import { Pax } from "tar/pax";

export function message(subject, body, headers = "") {
  return `From: Harbour Office <office@example.org>\nSubject: ${subject}\nDate: Tue, 5 Mar 2019 23:30:00 -0800\n${headers}\n${body}\n`;
}

/** A multipart message. Each part is its headers, and a body that goes as base64. */
export function multipart(subject, parts, kind = "mixed") {
  const boundary = `=_${kind}_${subject.length}`;
  const encoded = parts.map(([headers, body]) => {
    const lines = Buffer.from(body).toString("base64").replace(/.{76}/g, "$&\n");
    return `--${boundary}\n${headers}\nContent-Transfer-Encoding: base64\n\n${lines}\n`;
  });
  const headers = `MIME-Version: 1.0\nContent-Type: multipart/${kind}; boundary="${boundary}"\n`;
  return message(subject, `${encoded.join("")}--${boundary}--`, headers);
}

export function attachment(name, body) {
  return [`Content-Type: application/octet-stream\nContent-Disposition: attachment; filename="${name}"`, body];
}

export function mailbox(messages) {
  return messages.map((text) => `From office@example.org Tue Mar  5 23:30:00 2019\n${text}\n`).join("");
}

/** A zip file of `parts` (name to content). `statedSize` makes its headers lie. */
export function zip(parts, { stored = false, statedSize } = {}) {
  const files = [];
  const directory = [];
  let offset = 0;
  for (const [path, content] of Object.entries(parts)) {
    const [name, bytes] = [Buffer.from(path), Buffer.from(content)];
    const packed = stored ? bytes : deflateRawSync(bytes);
    const common = Buffer.alloc(26);
    common.writeUInt16LE(stored ? 0 : 8, 4);
    common.writeUInt32LE(crc32(bytes), 10);
    common.writeUInt32LE(packed.length, 14);
    common.writeUInt32LE(statedSize ?? bytes.length, 18);
    common.writeUInt16LE(name.length, 22);
    const place = Buffer.alloc(14);
    place.writeUInt32LE(offset, 10);
    files.push(Buffer.from("PK\x03\x04"), common, name, packed);
    directory.push(Buffer.from("PK\x01\x02\0\0"), common, place, name);
    offset += 30 + name.length + packed.length;
  }
  const end = Buffer.alloc(22);
  end.write("PK\x05\x06");
  end.writeUInt16LE(Object.keys(parts).length, 8);
  end.writeUInt16LE(Object.keys(parts).length, 10);
  end.writeUInt32LE(Buffer.concat(directory).length, 12);
  end.writeUInt32LE(offset, 16);
  return Buffer.concat([...files, ...directory, end]);
}

/** A tar file of `files` (name to content). */
export function tar(files) {
  const blocks = Object.entries(files).flatMap(([path, content]) => {
    const bytes = Buffer.from(content);
    const header = new Header({ path, size: bytes.length, type: "File", mode: 0o644 });
    const longName = header.encode() ? [new Pax({ path }).encode()] : [];
    return [...longName, header.block, bytes, Buffer.alloc(-bytes.length & 511)];
  });
  return Buffer.concat([...blocks, Buffer.alloc(1024)]);
}

/**
 * A PDF. A page has a line of `text`, a `picture` (a PGM file) or a `note`. With `packed`, the notes go into a
 * compressed stream of objects, where no search of the file's bytes finds them.
 */
export function pdf(pages, { title, attached = {}, packed = false } = {}) {
  const objects = ["", ""];
  const add = (object) => objects.push(object);
  const stream = (dictionary, data) => {
    const deflated = deflateSync(data).toString("latin1");
    return `<<${dictionary}/Filter/FlateDecode/Length ${deflated.length}>>\nstream\n${deflated}\nendstream`;
  };
  /** By object number, the stream that holds it. */
  const holders = new Map();
  function addNote(text) {
    const note = `<</Type/Annot/Subtype/Text/Rect[0 0 9 9]/Contents(${text})>>`;
    const number = add(packed ? "" : note);
    if (packed) holders.set(number, add(stream("/Type/ObjStm/N 1/First 8", `${number} 0`.padEnd(8) + note)));
    return `/Annots[${number} 0 R]`;
  }
  const kids = pages.map(({ text = "", picture, note }) => {
    const [head, width = 2400, height = 300] =
      /^P5\s(\d+)\s(\d+)\s255\s/.exec(picture?.toString("latin1", 0, 30)) ?? [];
    const format = `/Subtype/Image/Width ${width}/Height ${height}/ColorSpace/DeviceGray/BitsPerComponent 8`;
    const image = picture ? `/XObject<</I ${add(stream(format, picture.subarray(head.length)))} 0 R>>` : "";
    const size = [width / 4, height / 4];
    const drawing = picture ? `${size[0]} 0 0 ${size[1]} 0 0 cm /I Do` : `BT /F 20 Tf 20 30 Td (${text}) Tj ET`;
    const resources = `/Resources<</Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>${image}>>`;
    const contents = `/Contents ${add(stream("", drawing))} 0 R${note ? addNote(note) : ""}`;
    return `${add(`<</Type/Page/Parent 2 0 R/MediaBox[0 0 ${size.join(" ")}]${resources}${contents}>>`)} 0 R`;
  });
  const files = Object.entries(attached).map(
    ([name, body]) => `(${name})<</Type/Filespec/F(${name})/EF<</F ${add(stream("", body))} 0 R>>>>`,
  );
  objects[0] = `<</Type/Catalog/Pages 2 0 R/Names<</EmbeddedFiles<</Names[${files.join("")}]>>>>>>`;
  objects[1] = `<</Type/Pages/Count ${pages.length}/Kids[${kids.join(" ")}]>>`;
  const info = add(title ? `<</Title(${title})>>` : "<<>>");

  let file = "%PDF-1.5\n";
  const table = Buffer.alloc((objects.length + 1) * 5);
  for (const [index, object] of objects.entries()) {
    const holder = holders.get(index + 1);
    table[(index + 1) * 5] = holder ? 2 : 1;
    table.writeUIntBE(holder ?? file.length, (index + 1) * 5 + 1, 3);
    if (!holder) file += `${index + 1} 0 obj\n${object}\nendobj\n`;
  }
  const trailer = stream(`/Type/XRef/W[1 3 1]/Size ${objects.length + 1}/Root 1 0 R/Info ${info} 0 R`, table);
  return Buffer.from(
    `${file}${objects.length + 1} 0 obj\n${trailer}\nendobj\nstartxref\n${file.length}\n%%EOF\n`,
    "latin1",
  );
}

/** An OLE compound file of `tree`, in which a Buffer is a stream and an object is a folder. */
export function compoundFile(tree) {
  const entries = [];
  function add(name, value, type) {
    const entry = { name, type, length: 0 };
    const number = entries.push(entry) - 1;
    if (Buffer.isBuffer(value))
      Object.assign(entry, { type: 2, length: value.length, binaryProvider: () => new Uint8Array(value) });
    else entry.children = Object.entries(value).map(([childName, child]) => add(childName, child, 1));
    return number;
  }
  add("Root Entry", tree, 5);
  return Buffer.from(burner.burn(entries));
}

/** The streams of an Outlook message or attachment, from properties by their tags. A string is stored as UTF-16. */
export function outlookStreams(properties) {
  const streams = Object.entries(properties).map(([tag, value]) => [
    `__substg1.0_${tag}`,
    typeof value === "string" ? Buffer.from(value, "utf16le") : value,
  ]);
  return { "__properties_version1.0": Buffer.alloc(32), ...Object.fromEntries(streams) };
}
