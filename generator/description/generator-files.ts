/** All that the generator knows of the world: where descriptions, their includes and its own templates come from. */
export interface GeneratorFiles {
  /** A file's bytes. It may stop anywhere past `limit`. If it cannot, it throws an `Error` that tells a user why. */
  readonly read: (path: string, limit: number) => Uint8Array;
  /** The path of what `file` calls `path`. */
  readonly beside: (file: string, path: string) => string;
  /** A key that is the same however the file's path is spelt. */
  readonly identify: (path: string) => string;
  /** The path of one of cyclesmith's own files, such as `machines/stack.xml`. */
  readonly inPackage: (path: string) => string;
  /** The names of the descriptions in the package's `machines/`. */
  readonly bundledMachines: () => readonly string[];
  /** How much memory there is for what it makes of them, if that is known. */
  readonly memoryLimit?: () => MemoryLimit;
}

export interface MemoryLimit {
  readonly bytes: number;
  /** How a user gets more. */
  readonly remedy: string;
}
