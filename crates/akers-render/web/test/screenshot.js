// The picture at the top of the README.

import { join } from "node:path";
import { pathToFileURL } from "node:url";

import { akers, launch, repository, scratch } from "./browser.js";

akers("draw", join(repository, "instances/factory-week.ron"), "--view", "page", "-o", "plan.html");
const browser = await launch();
const page = await browser.newPage({ viewport: { width: 1360, height: 1200 }, deviceScaleFactor: 1.5 });
await page.goto(pathToFileURL(join(scratch, "plan.html")).href);
const { y, height } = await page.locator(".columns").boundingBox();
await page.screenshot({ path: join(repository, "docs/img/factory-week-page.png"), clip: { x: 0, y: 0, width: 1360, height: y + height + 10 } });
await browser.close();
