// Real file systems that a test can fill or stall. Each lives in a mount namespace of its own, and goes with its process.
import { mkdirSync } from 'node:fs';
import { later } from './processes.js';

async function mounted(desktop, script, ...args) {
  const point = desktop.path('disk');
  mkdirSync(point);
  const holder = desktop.start('unshare', ['--map-root-user', '--mount', 'sh', '-c', script, point, ...args]);
  await holder.says(/mounted/);
  return { holder, folder: `/proc/${holder.pid}/root${point}` };
}

/** Returns the path of a tmpfs with these mount options. */
export async function smallDisk(desktop, options) {
  return (
    await mounted(desktop, 'mount -t tmpfs -o "$1" none "$0" && echo mounted && exec sleep 600', options)
  ).folder;
}

/** A FUSE file system. Between `stall` and `resume` every call on it blocks. Its files are also in `store`. */
export async function stallingDisk(desktop) {
  const store = desktop.path('store');
  mkdirSync(store);
  const script =
    '(until mountpoint -q "$0"; do sleep 0.05; done; echo mounted) & exec bindfs -f --no-allow-other "$1" "$0"';
  const { holder, folder } = await mounted(desktop, script, store);
  const resume = () => void holder.kill('SIGCONT');
  const stall = () => {
    later(resume);
    holder.kill('SIGSTOP');
  };
  return { folder, store, stall, resume };
}
