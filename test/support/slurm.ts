import { spawn, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { chmodSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { hostname, tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

const LOOPBACK = '127.0.0.1';
const DAEMONS = ['munged', 'slurmctld', 'slurmd'].map((name) => `/usr/sbin/${name}`);

/** For `describe.skipIf`. The daemons need root. In CI nothing is skipped. */
export const slurmMissing = () => !process.env.CI && !(process.getuid?.() === 0 && DAEMONS.every(existsSync));

export async function until(what, isSo, seconds = 120) {
  for (const began = Date.now(); !isSo(); await sleep(50)) {
    if (Date.now() - began > seconds * 1000) throw new Error(`gave up waiting until ${what}`);
  }
}

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, LOOPBACK));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

const configuration = (folder, host, [controllerPort, nodePort], cpus) => `ClusterName=test
SlurmctldHost=${host}(${LOOPBACK})
SlurmctldPort=${controllerPort}
SlurmdPort=${nodePort}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=${folder}/munge.socket
StateSaveLocation=${folder}/state
SlurmdSpoolDir=${folder}/spool
SlurmctldPidFile=${folder}/slurmctld.pid
SlurmdPidFile=${folder}/slurmd.pid
SlurmctldLogFile=${folder}/slurmctld.log
SlurmdLogFile=${folder}/slurmd.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0
SlurmdParameters=config_overrides
ReturnToService=2
MessageTimeout=60
KillWait=2
NodeName=node NodeHostname=${host} NodeAddr=${LOOPBACK} CPUs=${cpus}
PartitionName=main Nodes=node Default=YES State=UP
PartitionName=closed Nodes=node State=DOWN
`;

/**
 * Starts a one-node Slurm of its own, on loopback only. Commands reach it with `env`. Jobs wait for ever in the
 * partition `closed`.
 */
export async function startSlurm({ cpus = 2 } = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'faultsmith-slurm-'));
  chmodSync(folder, 0o755);
  for (const name of ['state', 'spool']) mkdirSync(join(folder, name));
  // The daemons listen at the address of the host's name. Where that is not loopback, they get another name.
  const isLoopback = (await lookup(hostname(), 4).catch(() => ({}))).address === LOOPBACK;
  const renamed = ['unshare', '--uts', 'sh', '-c', 'hostname localhost && exec "$@"', 'sh'];
  const ports = await freePorts(2);
  const env = { SLURM_CONF: join(folder, 'slurm.conf') };
  writeFileSync(
    env.SLURM_CONF,
    configuration(folder, isLoopback ? hostname().split('.')[0] : 'localhost', ports, cpus),
  );
  writeFileSync(join(folder, 'munge.key'), randomBytes(128), { mode: 0o600 });

  const options = { env: { ...process.env, ...env }, cwd: folder };
  const call = (tool, ...args) => spawnSync(tool, args, { ...options, encoding: 'utf8' }).stdout.trim();
  const queue = (format = '%K %T') =>
    call('squeue', '--noheader', '--array', `--format=${format}`).split('\n').filter(Boolean);
  const daemons = [];
  const start = (...command) => {
    const [tool, ...args] = isLoopback ? command : [...renamed, ...command];
    const daemon = spawn(tool, args, { ...options, stdio: 'ignore' });
    daemons.unshift({ daemon, ended: once(daemon, 'exit') });
  };
  const stopDaemons = async () => {
    for (const { daemon, ended } of daemons) {
      daemon.kill();
      const timer = setTimeout(() => daemon.kill('SIGKILL'), 10_000);
      await ended.finally(() => clearTimeout(timer));
    }
    rmSync(folder, { recursive: true, force: true });
  };
  const stop = async () => {
    call('scancel', '--user=root');
    await until('the jobs have ended', () => queue().length === 0).finally(stopDaemons);
  };

  try {
    const files = ['socket', 'key-file', 'pid-file', 'log-file', 'seed-file'];
    start(DAEMONS[0], '--foreground', ...files.map((name) => `--${name}=${folder}/munge.${name.split('-')[0]}`));
    await until('munge listens', () => existsSync(join(folder, 'munge.socket')), 30);
    start(DAEMONS[1], '-D');
    start(DAEMONS[2], '-D', '-N', 'node');
    await until(
      'the node is idle',
      () => call('sinfo', '--noheader', '--partition=main', '--format=%T') === 'idle',
      60,
    );
  } catch (error) {
    const logs = ['slurmctld.log', 'slurmd.log'].map((name) => join(folder, name)).filter(existsSync);
    error.message += logs.map((path) => `\n${readFileSync(path, 'utf8')}`).join('');
    await stopDaemons();
    throw error;
  }
  return { env, ports, call, queue, stop };
}
