// Linux calls that copy from one open file to another.
import type { Call, Service } from '../call.js';
import { isDirectory, isRegular, SystemError } from '../io.js';
import type { Process } from '../process.js';

const CHUNK = 1 << 20;

/** One side of a copy. With a `pointer`, its position is the integer there, and the file's own stays as it is. */
interface Side {
  readonly descriptor: number;
  readonly pointer: number;
}

export const copyServices: Record<string, Service> = {
  sendfile: (call, process) => sendFile(call, process, call.wordBytes),
  sendfile64: (call, process) => sendFile(call, process, 8),
  copy_file_range(call, process) {
    const [from, to] = [0, 2].map((index) => ({ descriptor: call.signed(index), pointer: call.unsigned(index + 1) }));
    const statuses = [from, to].map(({ descriptor }) => process.descriptors.status(descriptor));
    if (statuses.some(isDirectory)) throw new SystemError('EISDIR');
    if (call.unsigned(5) !== 0 || !statuses.every(isRegular)) throw new SystemError('EINVAL');
    if (process.descriptors.get(to.descriptor).mode.append) throw new SystemError('EBADF');
    return copy(process, from, to, call.unsigned(4), 8);
  },
};

function sendFile(call: Call, process: Process, positionBytes: number): number {
  const from = { descriptor: call.signed(1), pointer: call.unsigned(2) };
  const to = { descriptor: call.signed(0), pointer: 0 };
  if (!isRegular(process.descriptors.status(from.descriptor)) || process.descriptors.get(to.descriptor).mode.append)
    throw new SystemError('EINVAL');
  return copy(process, from, to, call.unsigned(3), positionBytes);
}

/** Copies from a regular file, up to where it ended at the start. */
function copy({ descriptors, memory }: Process, from: Side, to: Side, wanted: number, positionBytes: number): number {
  const positionAt = ({ pointer }: Side): number | undefined =>
    pointer ? memory.readElement(pointer, 0, positionBytes) : undefined;
  const [source, target] = [descriptors.get(from.descriptor), descriptors.get(to.descriptor)];
  if (!source.mode.read || !target.mode.write) throw new SystemError('EBADF');
  const [start, targetStart] = [positionAt(from) ?? source.position, positionAt(to)];
  const length = Math.min(wanted, descriptors.status(from.descriptor).size - start, 2 ** 31 - CHUNK);
  let done = 0;
  while (done < length) {
    const bytes = descriptors.read(from.descriptor, Math.min(length - done, CHUNK), start + done);
    const count = descriptors.write(to.descriptor, bytes, targetStart === undefined ? undefined : targetStart + done);
    done += count;
    if (count < CHUNK) break;
  }
  if (from.pointer) memory.writeInteger(from.pointer, positionBytes, start + done);
  else source.position = start + done;
  if (to.pointer) memory.writeInteger(to.pointer, positionBytes, targetStart! + done);
  return done;
}
