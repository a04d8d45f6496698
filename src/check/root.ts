import { isUtf8 } from "node:buffer";
import { lstatSync, readlinkSync, realpathSync, type Stats, statSync } from "node:fs";
import { resolve as absolutePath, join, posix, sep } from "node:path";
import { failure } from "../core/findings.js";
import { quote } from "../core/printable.js";
import { cannotRead, systemCode } from "../core/system-errors.js";
import { type BytePath, bytePath, diskPath } from "../node/byte-path.js";
import { linkLoop, MOST_LINKS } from "../node/paths.js";

/** A path as text. In one that is not UTF-8, each byte above 127 is `\xNN`. */
export function shownPath(path: BytePath): string {
  const bytes = Buffer.from(path, "latin1");
  if (isUtf8(bytes)) return bytes.toString();
  return path.replace(/[\x80-\xff]/g, (octet) => `\\x${octet.charCodeAt(0).toString(16)}`);
}

type Resolved =
  | { readonly kind: "found"; readonly path: BytePath; readonly stats: Stats }
  | { readonly kind: "missing" }
  | { readonly kind: "outside"; readonly reason: string };

/** The folder that is checked. Links are followed here, one name at a time, so that nothing outside is touched. */
export class Root {
  /** Every file and link that a listed path has led to or through. */
  readonly reached = new Set<BytePath>();
  /** Each folder that a listed path has entered by a link, under the name that it has in that path. */
  readonly linkedFolders = new Map<BytePath, BytePath>();

  /** The root's real path, ending with a slash. */
  private readonly real: BytePath;
  private readonly top: Stats;

  /** In the image of a root file system, an absolute link starts at the root. */
  constructor(
    readonly folder: string,
    private readonly isImage: boolean,
  ) {
    try {
      this.top = statSync(diskPath(folder));
      if (!this.top.isDirectory()) {
        throw failure(
          "file-unreadable",
          "this is not a folder; give --root the folder that holds the files",
          {
            file: folder,
          },
        );
      }
      this.real = realFolder(folder);
    } catch (error) {
      throw cannotRead(error, folder);
    }
  }

  onDisk(path: BytePath): Buffer {
    return Buffer.from(this.real + path, "latin1");
  }

  /** The name to show in findings. */
  nameOf(path: BytePath): string {
    return `${this.folder.replace(/\/+$/, "")}/${shownPath(path)}`;
  }

  /** A file's path relative to the root, if the file is inside it. */
  relative(file: string): BytePath | undefined {
    try {
      return this.inside(realFolder(file))?.slice(0, -1);
    } catch {
      return undefined;
    }
  }

  /**
   * Resolves a listed path. If its last name is a link for which `keepsLink` is true, the result is the link itself.
   */
  resolve(path: BytePath, keepsLink: (link: Stats) => boolean = () => false): Resolved {
    const found = this.fromTop(path, { links: 0, keepsLink });
    // A link that is kept may not lead outside either.
    const target = found.kind === "found" && found.stats.isSymbolicLink() ? this.pass(path) : found;
    return target.kind === "outside" ? target : found;
  }

  /** As `resolve`, but only the links on the way count as reached. */
  pass(path: BytePath): Resolved {
    return this.fromTop(path, { links: 0 });
  }

  private fromTop(path: BytePath, way: Lookup): Resolved {
    return climbsOut(path) ? leaving(way) : this.follow([], path, { ...way, isListed: true });
  }

  private follow(start: readonly string[], path: BytePath, way: Lookup): Resolved {
    let here = this.lookAt(start.join("/"));
    const names = path.split("/");
    for (const [index, name] of names.entries()) {
      if (here.kind !== "found") break;
      if (!here.stats.isDirectory()) return { kind: "missing" };
      if (name === "" || name === ".") continue;
      const folder = here.path === "" ? [] : here.path.split("/");
      if (name === ".." && folder.length === 0) return leaving(way);
      here = this.lookAt((name === ".." ? folder.slice(0, -1) : [...folder, name]).join("/"));
      if (here.kind !== "found") break;
      if (here.stats.isSymbolicLink()) {
        this.reached.add(here.path);
        if (index < names.length - 1 || !way.keepsLink?.(here.stats))
          here = this.followLink(here.path, folder, way);
        if (way.isListed && here.kind === "found" && here.stats.isDirectory())
          this.linkedFolders.set(posix.join(...names.slice(0, index + 1)), here.path);
      }
    }
    if (here.kind === "found" && way.keepsLink) this.reached.add(here.path);
    return here;
  }

  private followLink(link: BytePath, folder: readonly string[], outer: Lookup): Resolved {
    if (++outer.links > MOST_LINKS) throw linkLoop(this.nameOf(link));
    const target = this.targetOf(link);
    outer.link = `the link ${quote(shownPath(link))} to ${quote(shownPath(target))}`;
    const way: Lookup = { links: outer.links, link: outer.link };
    const absolute = /^(?:[a-z]:(?=\/))?\//i.test(target);
    // In an image, a link to the image's own place on this machine would lead nowhere on the device.
    const inside = absolute && !this.isImage ? this.inside(`${target}/`)?.slice(0, -1) : target;
    if (inside === undefined) return leaving(outer, "; for a file system's image, pass --image");
    const found = this.follow(absolute ? [] : folder, inside, way);
    outer.links = way.links;
    return found;
  }

  /** Makes an absolute path of this machine relative to the root. Returns undefined if it is not under the root. */
  private inside(path: BytePath): BytePath | undefined {
    const given = slashed(bytePath(join(absolutePath(this.folder), sep)));
    const prefix = [this.real, given].find((start) => path.startsWith(start));
    return prefix === undefined ? undefined : path.slice(prefix.length);
  }

  private targetOf(link: BytePath): BytePath {
    try {
      return slashed(readlinkSync(this.onDisk(link), "latin1"));
    } catch (error) {
      throw cannotRead(error, this.nameOf(link));
    }
  }

  private lookAt(path: BytePath): Resolved {
    try {
      return { kind: "found", path, stats: path === "" ? this.top : lstatSync(this.onDisk(path)) };
    } catch (error) {
      if (systemCode(error) === "ENOENT") return { kind: "missing" };
      throw cannotRead(error, this.nameOf(path));
    }
  }
}

/** The state of resolving one path. */
interface Lookup {
  links: number;
  /** The last link that was followed, in words. */
  link?: string;
  /** Whether this is a path of the manifest, and not the target of a link. */
  readonly isListed?: boolean;
  /** Only for the listed path itself, not for the target of a link. */
  readonly keepsLink?: (link: Stats) => boolean;
}

function leaving({ link = '".."' }: Lookup, advice = ""): Resolved {
  return { kind: "outside", reason: `the path leads outside the root, by ${link}${advice}` };
}

function climbsOut(path: BytePath): boolean {
  let depth = 0;
  return path.split("/").some((name) => {
    depth += name === ".." ? -1 : 1;
    return depth < 0;
  });
}

function realFolder(path: string): BytePath {
  return slashed(realpathSync.native(diskPath(path), "latin1")).replace(/\/?$/, "/");
}

function slashed(path: BytePath): BytePath {
  return path.replaceAll(sep, "/");
}
