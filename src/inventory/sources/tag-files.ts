import { CorimkitError, type Severity } from "../../core/findings.js";
import type { Report } from "../../core/report.js";
import type { BytePath } from "../../node/byte-path.js";
import { childOf, type ImageEntry, parentOf, type RootImage } from "../image.js";

/** Where distributions keep the tags of many products. */
const sharedFolders = ["etc/swid/swidtags.d", "usr/lib/swidtag", "usr/share/swidtag", "var/lib/swidtag"];

/** Where products are installed, and how many levels below are searched. A whole disk would take minutes. */
const productFolders: Record<string, number> = {
  "": 1,
  opt: 6,
  srv: 3,
  "usr/local": 4,
  "usr/share": 3,
  "usr/lib": 2,
  "usr/lib64": 2,
  "usr/libexec": 2,
  "var/lib": 2,
  "Program Files": 4,
  "Program Files (x86)": 4,
  ProgramData: 3,
  Applications: 4,
  "Library/Application Support": 3,
};
/** Top-level folders that hold no installed software, or that may hang when they are listed. */
const neverSearched = new Set(["dev", "home", "media", "mnt", "net", "proc", "root", "run", "sys", "tmp"]);

const tagFolder = /^swidtags?$/i;
/**
 * Outside a tag folder only .swidtag files count. A CoSWID or uSWID file there may be the output of an earlier scan.
 */
const tagFile = /\.swidtag$/i;
const fileInTagFolder = /\.(?:swidtag|swid|coswid|uswid|xml|cbor)$/i;

/** Finds the files that may be tags. Each is found once, by its own path, whichever links lead to it. */
export class TagSearch {
  readonly files = new Map<BytePath, ImageEntry>();
  readonly folders = new Set<BytePath>();

  constructor(
    private readonly image: RootImage,
    private readonly report: Report,
  ) {}

  searchUsualPlaces(): void {
    for (const path of sharedFolders) this.tolerating(() => this.takeAll(this.image.find(path)));
    for (const [path, depth] of Object.entries(productFolders)) {
      this.tolerating(() => this.search(this.image.find(path), depth), "notice");
    }
  }

  /** Takes every tag file in a folder of tags and in its subfolders. */
  takeAll(folder: ImageEntry | undefined): void {
    if (!folder?.stats.isDirectory() || this.folders.has(folder.path)) return;
    this.folders.add(folder.path);
    for (const { name } of this.image.list(folder)) {
      this.tolerating(() => {
        const entry = this.follow(name, folder);
        // Following a link to a parent folder would treat every XML file on the disk as a tag.
        const leadsUp = entry?.path === "" || folder.path.startsWith(`${entry?.path}/`);
        if (!entry?.stats.isDirectory()) this.take(fileInTagFolder.test(name) ? entry : undefined);
        else if (!leadsUp) this.takeAll(entry);
      });
    }
  }

  take(entry: ImageEntry | undefined): void {
    if (entry) this.files.set(entry.path, entry);
  }

  private search(folder: ImageEntry | undefined, depth: number): void {
    if (!folder?.stats.isDirectory()) return;
    for (const item of this.image.list(folder)) {
      const { name } = item;
      const found = (): ImageEntry | undefined => this.follow(name, folder);
      if (tagFolder.test(name)) this.tolerating(() => this.takeAll(found()));
      else if (!item.isDirectory())
        this.tolerating(() => this.take(tagFile.test(name) ? found() : undefined));
      else if (depth > 1 && !neverSearched.has(childOf(folder.path, name))) {
        this.tolerating(() => this.search(found(), depth - 1), "notice");
      }
    }
  }

  /**
   * Resolves an entry of a folder. A link that works on the host may lead nowhere when it is resolved under the root.
   */
  private follow(name: BytePath, folder: ImageEntry): ImageEntry | undefined {
    const entry = this.image.find(name, folder);
    if (!entry) {
      const file = this.image.nameOf(childOf(folder.path, name));
      this.report.notice("left-out", "not searched for tags: this link leads to nothing under the root", {
        file,
      });
    }
    return entry;
  }

  /**
   * Reports an unreadable folder and goes on. This cannot lose a known tag, because the tags of the last scan are also
   * looked up by path.
   */
  private tolerating(step: () => void, severity: Severity = "warning"): void {
    try {
      step();
    } catch (error) {
      if (!(error instanceof CorimkitError)) throw error;
      for (const finding of error.findings) {
        const message = `not searched for tags: ${finding.message}`;
        this.report.add({ ...finding, code: "left-out", severity, message });
      }
    }
  }
}

/** The well-known folder that a tag is under, such as `opt`, or else the tag's own folder. */
export function placeOfTag(tag: BytePath): BytePath {
  const usual = [...sharedFolders, ...Object.keys(productFolders)].find((folder) =>
    tag.startsWith(`${folder}/`),
  );
  return usual ?? parentOf(tag);
}

/** ISO 19770-2 puts a product's tag in a folder `swidtag` where the product is installed. */
export function productFolderOf(tag: BytePath): BytePath | undefined {
  if (sharedFolders.some((folder) => tag.startsWith(`${folder}/`))) return undefined;
  const names = parentOf(tag).split("/");
  const index = names.findLastIndex((name) => tagFolder.test(name));
  return `/${(index < 0 ? names : names.slice(0, index)).join("/")}`;
}
