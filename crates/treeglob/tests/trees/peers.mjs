// Compares `tree` and `dir` with the npm packages that they stand in for, on random inputs.
//
//   npm install --prefix PEERS object-treeify array-treeify text-treeview directory-tree
//   node crates/treeglob/tests/trees/peers.mjs target/release/treeglob PEERS [DIRECTORY…]

import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';

const [binary, peers, ...directories] = process.argv.slice(2);
const inPeers = (file) => path.resolve(peers, 'node_modules', file);
const load = (file) => import(pathToFileURL(inPeers(file)));
const objectTreeify = (await load('object-treeify/lib/index.js')).default;
const arrayTreeify = (await load('array-treeify/dist/index.js')).treeify;
const textTreeview = (await load('text-treeview/index.js')).default;

let state = 1;
const below = (limit) => (state = (state * 48271) % 2147483647) % limit;
const pick = (items) => items[below(items.length)];
const some = (make) => Array.from({ length: 1 + below(3) }, make);
const word = () => pick(['a', 'B', 'b c', '', ' d ', '7', 'größe', '日本', '└─ e', 'C:\\new', '"f"']);

const object = (depth) => Object.fromEntries(some(() => [word(), member(depth)]));
const member = (depth) =>
  depth && below(2) ? object(depth - 1) : pick([null, true, false, 0, -1.5, 1e21, word()]);
const nested = (depth) =>
  some(() => (depth && below(2) ? [word(), below(5) ? nested(depth - 1) : []] : [word()])).flat();
const nodes = (depth) =>
  some(() => pick([word(), { text: word() }, { text: below(9), children: depth ? nodes(depth - 1) : [] }]));

const run = (command, args, input) =>
  execFileSync(command, args, { input, encoding: 'utf8', maxBuffer: Infinity });

function compare(name, ours, theirs) {
  console.log(ours === theirs ? 'same     ' : 'DIFFERENT', name);
  if (ours !== theirs) process.exitCode = 1;
}

function draw(name, make, flags, peer, end = '\n') {
  const inputs = Array.from({ length: 500 }, () => make(4));
  const ours = run(binary, ['tree', ...flags], inputs.map((input) => JSON.stringify(input)).join('\n'));
  compare(`${name} ${flags.join(' ')}`, ours, inputs.map((input) => peer(input) + end).join(''));
}

const [branch, lastBranch, pipe, space] = ['+- ', '\\- ', ':  ', '.  '];
const chars = ['--chars', [branch, lastBranch, pipe, space].join()];
const marks = { keyNeighbour: branch, keyNoNeighbour: lastBranch, spacerNeighbour: pipe, spacerNoNeighbour: space };
const sortFn = (a, b) => (a > b) - (a < b);
for (const [flags, options] of [[[], {}], [['--sort'], { sortFn }], [['--separator', '='], { separator: '=' }], [chars, marks]]) {
  draw('object-treeify', object, flags, (input) => objectTreeify(input, options));
}
for (const [flags, options] of [[[], {}], [['--style', 'plain'], { plain: true }], [chars, { chars: { branch, lastBranch, pipe, space } }]]) {
  draw('array-treeify', nested, ['--shape', 'nested', ...flags], (input) => arrayTreeify(input, options));
}
for (const [flags, showRootLines] of [[[], true], [['--roots', 'bare'], false]]) {
  draw('text-treeview', nodes, ['--shape', 'nodes', ...flags], (input) => textTreeview(input, { showRootLines }), '');
}

function fill(folder, depth) {
  for (const name of ['a.RS', '.hidden', 'B', 'c.tar.gz', 'd.', 'é f.md', '.g.h']) {
    const entry = path.join(folder, name);
    if (depth && below(3) === 0) fill(fs.mkdirSync(entry, { recursive: true }), depth - 1);
    else if (below(4)) fs.writeFileSync(entry, 'x'.repeat(below(99)));
  }
}

const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'peers-'));
const made = fs.mkdirSync(path.join(scratch, 'made'), { recursive: true });
fill(made, 4);
fs.writeFileSync(path.join(scratch, 'file.txt'), 'text');
fs.symlinkSync('made', path.join(scratch, 'to-folder'));
fs.symlinkSync('file.txt', path.join(scratch, 'to-file'));
const starts = [scratch, `${made}/`, `./${path.relative('.', made)}`, `${scratch}/to-folder`, `${scratch}/file.txt`];
for (const start of [...starts, ...directories]) {
  for (const flags of [
    [],
    ['--pretty', '--attributes', 'size,type,extension'],
    ['-d', '2', '--attributes', 'type,size'],
    ['-d', '0'],
    ['-e', 'hidden|/B$', '--attributes', 'size'],
    ['--attributes', 'mtime,ctime,birthtime,mtimeMs,ctimeMs,mode,uid,gid,nlink,ino,dev,rdev,blksize,blocks'],
  ]) {
    const args = ['-p', start, ...flags];
    const theirs = run(process.execPath, [inPeers('directory-tree/bin/index.js'), ...args]);
    compare(`directory-tree ${args.join(' ')}`, run(binary, ['dir', ...args]), theirs);
  }
}
fs.rmSync(scratch, { recursive: true });
