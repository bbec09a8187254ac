/** An empty list that V8 need not convert when it gets its first object, which would slow all code that sees it. */
export function listOfObjects<T extends object>(): T[] {
  return [{} as T].slice(1);
}

/** Unlike setting its length, this keeps a list's storage. */
export function empty(list: unknown[]): void {
  while (list.length > 0) list.pop();
}
