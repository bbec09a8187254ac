import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex } from '@noble/hashes/utils.js';

/** The SHA-256 of some texts, one after another, in hexadecimal. A browser's own would make generating asynchronous. */
export function hashOf(texts: Iterable<string>): string {
  const hash = sha256.create();
  const encoder = new TextEncoder();
  for (const text of texts) hash.update(encoder.encode(text));
  return bytesToHex(hash.digest());
}
