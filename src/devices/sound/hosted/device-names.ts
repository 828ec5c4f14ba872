/* What can be told from a device's name. */

/**
 * The usual devices that carry what the desktop plays. "Monitor" counts only in PulseAudio's and ALSA's kind of name:
 * among other words it is a display, with a microphone in it.
 */
const LOOPBACK = /^\S*monitor\S*$|^monitor of |loopback|blackhole|soundflower|what u hear|cable output/i;

/** Windows drivers translate "Stereo Mix": mostly into a word for each half, in either order. */
const STEREO =
  /st[eé]r[eé]o|est[eé]reo|sztere[oó]|стерео|στερεο|立[体體][声聲]|ステレオ|스테레오|ستيريو|סטריאו/i;
const MIX =
  /mi[xk]|mezcla|mistura|missaggio|směš|kever|karış|м[иі]к[шс]|μ[εί]{1,2}ξη|混音|ミキサー|믹스|مزيج|מיקס/i;

export const isLoopback = (name: string): boolean => {
  // What follows in brackets names the sound card, which may be a mixer with a microphone on it.
  const [input = ''] = name.split(/ ?[(（]/);
  return LOOPBACK.test(name) || (STEREO.test(input) && MIX.test(input));
};

/** Numbers the repeats of a name. Two devices of one model share theirs. */
export function withUniqueNames<Device extends { name: string }>(devices: readonly Device[]): Device[] {
  const taken = new Set<string>();
  return devices.map((device) => {
    let { name } = device;
    for (let number = 2; taken.has(name); number++) name = `${device.name} #${number}`;
    taken.add(name);
    return { ...device, name };
  });
}
