import envPaths from 'env-paths';

/** Where this system has a program keep its settings, and its notes from run to run. */
export function ownFolders(): { settings: string; state: string } {
  const { config, log } = envPaths('krut-tui', { suffix: '' });
  return { settings: config, state: log };
}
