// Loaded into a measured process, to report its peak memory as it ends.
import { existsSync, readFileSync, writeSync } from 'node:fs';

const STATUS = '/proc/self/status';

/** On Linux, maxRSS starts from that of the parent process. */
function peakKilobytes() {
  return existsSync(STATUS) ? /VmHWM:\s*(\d+)/.exec(readFileSync(STATUS, 'utf8'))[1] : process.resourceUsage().maxRSS;
}

process.on('exit', () => writeSync(2, `peak kB ${peakKilobytes()}\n`));
