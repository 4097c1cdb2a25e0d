export { type ErrorCode, SwishError } from "./model/errors.js";
