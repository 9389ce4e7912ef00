// A command such as `head` closes the pipe once it has read enough. The resulting EPIPE is not a failure.
for (const output of [process.stdout, process.stderr]) {
  output.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
}
