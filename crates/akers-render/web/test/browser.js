// Headless Chromium, and pages that the `akers` in $AKERS has drawn.

import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

import { chromium } from "playwright-core";

export const repository = fileURLToPath(new URL("../../../..", import.meta.url));
export const scratch = mkdtempSync(join(tmpdir(), "akers-page-"));
process.on("exit", () => rmSync(scratch, { recursive: true }));

export const akers = (...words) => execFileSync(process.env.AKERS, words, { cwd: scratch, stdio: "pipe", maxBuffer: 1 << 28 });

export function launch() {
  const onPath = process.env.PATH.split(delimiter).flatMap((folder) => ["chromium", "chromium-browser"].map((name) => join(folder, name)));
  return chromium.launch({ executablePath: process.env.CHROMIUM ?? onPath.find(existsSync) });
}
