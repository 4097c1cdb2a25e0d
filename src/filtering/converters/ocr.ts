import { messageOf } from "../../model/errors.js";
import { FilterError, unreadPicture } from "../failures.js";
import { asOperand } from "../filter-arguments.js";
import { bufferOf, type Conversion, type Input } from "./conversion.js";

const RESOLUTION = "300";
/** Some scans state their page size in pixels, and would be rendered four times too large at 300 dpi. */
const LONGEST_SIDE_PIXELS = 5000;
const POINTS_PER_INCH = 72;

/** The text of each page of a picture. */
async function recognise(file: string, { host, ocrLanguages = "" }: Conversion): Promise<string[]> {
  // Documents are read side by side, and tesseract's own threads would spend most of their time waiting for each other.
  const args = ["OMP_THREAD_LIMIT=1", "tesseract", asOperand(file), "stdout", "-l", ocrLanguages, "quiet"];
  const output = await host.run("env", args, "coreutils").then(bufferOf, (error: unknown) => {
    // A picture with no text is no failure, even if a library has had something to say about it.
    if (messageOf(error).startsWith("env printed no text")) return "";
    throw new FilterError(messageOf(error).replace(/^env/, "tesseract"));
  });
  return output.toString().split("\f");
}

export async function readImage({ file, bytes }: Input, conversion: Conversion): Promise<void> {
  if (conversion.ocrLanguages === undefined) throw unreadPicture();
  const pages = await recognise(file ?? (await conversion.host.temporaryFile(bytes, ".picture")), conversion);
  for (const text of pages) conversion.page.addParagraphs(text);
}

/** Each page has a FilterTimeout of its own, so that a long scan needs no setting. */
export async function recognisePdfPage(file: string, number: number, conversion: Conversion): Promise<string> {
  const { host } = conversion;
  await host.restartClock();
  const range = ["-f", String(number), "-l", String(number), asOperand(file)];
  const facts = bufferOf(await host.run("pdfinfo", range, "poppler-utils")).toString();
  const [, width, height] = /^Page +\d+ size: +([\d.]+) x ([\d.]+)/m.exec(facts) ?? [];
  const isHuge = (Math.max(Number(width), Number(height)) / POINTS_PER_INCH) * Number(RESOLUTION) > LONGEST_SIDE_PIXELS;
  const size = isHuge ? ["-scale-to", String(LONGEST_SIDE_PIXELS)] : ["-r", RESOLUTION];
  const picture = await host.run("pdftoppm", ["-gray", ...size, ...range], "poppler-utils");
  return (await recognise(await host.temporaryFile(picture, ".picture"), conversion)).join("\n\n");
}
