// Names a Node that is too old, before the bundler fails on it with a stack trace.
const [major, minor] = process.versions.node.split('.').map(Number);

if (!((major === 20 && minor >= 19) || (major === 22 && minor >= 12) || major > 22)) {
  console.error(
    `stnu-rehearse needs Node 20.19 or a later 20, or 22.12 or later. This is Node ${process.versions.node}.`,
  );
  process.exit(2);
}
