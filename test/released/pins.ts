import { readdirSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { packagePath } from '../../runtime/node/package-path.js';

export const RELEASES = readdirSync(packagePath('machines/released')).map((file) => file.replace('.json.gz', ''));

export function readJson(path: string) {
  return JSON.parse((path.endsWith('.gz') ? gunzipSync(readFileSync(path)) : readFileSync(path)).toString());
}

export const pinPath = (release: string, file: string) => packagePath('test/released', release, file);
export const readPin = (release: string, file: string) => readJson(pinPath(release, file));
