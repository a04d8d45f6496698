import { type CorimkitError, failure } from "./findings.js";

const causes: Record<string, string> = {
  ENOENT: "no such file or folder; check the path",
  EACCES: "permission denied; check the owner and the mode",
  EPERM: "not permitted; check the owner and the mode",
  EISDIR: "this is a folder; name a file",
  ENOTDIR: "a folder is needed where the path has a file; check the path",
  EEXIST: "a part of the path is not a folder; check the path",
  ENOSPC: "the disk is full; make room",
  EDQUOT: "the disk quota is used up; make room",
  EFBIG:
    "the file is larger than this process or file system allows; raise `ulimit -f`, or choose another disk",
  EIO: "the device reports an error; check the disk",
  EPIPE: "the pipe has no reader any more; check the program at its other end",
  EBADF: "this descriptor is not open for that; check the redirection",
  EBUSY: "the file is in use, or is a mount point; choose another name",
  ENAMETOOLONG: "the name is too long; choose a shorter one",
  EROFS: "the file system is read-only; choose another folder",
  ELOOP: "its symbolic links form a loop; repair them",
};

export function systemCode(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
}

function cause(error: unknown): string {
  if (!(error instanceof Error) || !("syscall" in error)) throw error;
  return causes[systemCode(error) ?? ""] ?? error.message;
}

/** What to throw when the system refuses to read a file. Other exceptions pass through. */
export function cannotRead(error: unknown, file: string): CorimkitError {
  const code = systemCode(error) === "ENOENT" ? "file-missing" : "file-unreadable";
  return failure(code, `cannot read: ${cause(error)}`, { file });
}

export function cannotWrite(error: unknown, file: string): CorimkitError {
  return failure("file-unwritable", `cannot write: ${cause(error)}`, { file });
}
