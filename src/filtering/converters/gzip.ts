import { constants } from "node:buffer";
import { promisify } from "node:util";
import zlib from "node:zlib";
import { systemCodeOf } from "../../model/errors.js";
import { damaged, tooLarge } from "../failures.js";
import type { FilterJob } from "../filter-job.js";

export async function gunzip(bytes: Buffer, job: FilterJob): Promise<Buffer> {
  job.throwIfStopped();
  try {
    const maxOutputLength = Math.min(job.maxBytes, constants.MAX_LENGTH);
    return await promisify(zlib.gunzip)(bytes, { maxOutputLength, chunkSize: 1 << 17 });
  } catch (error) {
    throw systemCodeOf(error) === "ERR_BUFFER_TOO_LARGE" ? tooLarge("it unpacks to", job.maxBytes) : damaged(error);
  }
}
