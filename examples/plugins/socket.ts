// Stands for a large client library. Only plugins/tcp.ts imports this module, and only when a TCP sink is built.
import { once } from 'node:events';
import { createConnection, type Socket } from 'node:net';

export async function connect(
  host: string,
  port: number,
  timeout: number,
  signal?: AbortSignal,
): Promise<Socket> {
  const socket = createConnection({ host, port, timeout });
  socket.on('timeout', () => {
    // A connection may be idle for any time, as long as nothing is waiting for the peer.
    if (socket.connecting || socket.writableLength || socket.writableEnded)
      socket.destroy(new Error(`no answer within ${timeout} ms`));
  });
  socket.on('end', () => {
    if (!socket.writableEnded) socket.destroy(new Error('the peer closed the connection'));
  });
  try {
    await once(socket, 'connect', { signal });
  } catch (error) {
    socket.destroy();
    throw error;
  }
  // Discard what the peer sends. Without reading, the socket would not notice that the peer has closed.
  return socket.resume();
}
