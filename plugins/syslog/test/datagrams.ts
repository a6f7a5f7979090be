import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { onTestFinished } from "vitest";

// Node has no Unix datagram sockets. For each line of its input, this prints all datagrams that have come.
const RECEIVER = String.raw`
  use IO::Socket::UNIX; use IO::Select; $| = 1;
  my $socket = IO::Socket::UNIX->new(Type => SOCK_DGRAM, Local => $ARGV[0]) or die $!;
  $socket->blocking(0); print "ready\n";
  my ($select, @seen) = IO::Select->new($socket, \*STDIN);
  while (my @ready = $select->can_read) {
    while (defined $socket->recv(my $datagram, 1 << 18)) { push @seen, unpack "H*", $datagram }
    next unless grep { fileno $_ == 0 } @ready;
    sysread STDIN, my $line, 1 or last;
    print "@seen\n"; @seen = ();
  }`;

/** A datagram socket of the test's own. `take` gives what has come since it was last called. */
export async function datagramSocket() {
  const folder = mkdtempSync(join(tmpdir(), "elektra-log-"));
  const socket = join(folder, "socket");
  const child = spawn("perl", ["-e", RECEIVER, socket], { stdio: ["pipe", "pipe", "inherit"] });
  await once(child, "spawn");
  const exited = once(child, "exit");
  const stop = async () => void (child.kill(), await exited);
  onTestFinished(async () => {
    await stop();
    rmSync(folder, { recursive: true });
  });
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  await lines.next();
  async function take() {
    child.stdin.write("\n");
    const { value } = await lines.next();
    return (value.match(/\w+/g) ?? []).map((hex) => Buffer.from(hex, "hex").toString());
  }
  return { socket, take, stop };
}
