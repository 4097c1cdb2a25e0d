import { chromium } from "playwright-core";
import { run } from "./programs.js";

export function launchChromium() {
  return chromium.launch({
    executablePath: run("sh", ["-c", "command -v chromium"]).stdout.trim(),
    args: ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"],
  });
}
