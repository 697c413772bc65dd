//! Times globs on a `serde_json::Value` beside the JSONPath crate serde_json_path.
//!
//! Its argument is a file of the shape of `tweets.json`.

use std::error::Error;
use std::hint::black_box;
use std::time::{Duration, Instant};

use serde_json::Value;
use serde_json_path::JsonPath;
use treeglob::Glob;

const QUERIES: [(&str, &str); 4] = [
    ("statuses[*].user.screen_name", "$.statuses[*].user.screen_name"),
    ("statuses[7].user.id", "$.statuses[7].user.id"),
    ("statuses[user.id>1000000000].id", "$.statuses[?@.user.id>1000000000].id"),
    ("**.id_str", "$..id_str"),
];

/// The mean time of as many runs as fit into a second.
fn time<T>(run: impl Fn() -> T) -> Duration {
    let (start, mut runs) = (Instant::now(), 0);
    while start.elapsed() < Duration::from_secs(1) {
        let batch = runs + 1;
        (0..batch).for_each(|_| drop(black_box(run())));
        runs += batch;
    }
    start.elapsed() / runs
}

fn addresses(nodes: Vec<&Value>) -> Vec<*const Value> {
    let mut addresses = Vec::from_iter(nodes.into_iter().map(std::ptr::from_ref));
    addresses.sort();
    addresses
}

fn main() -> Result<(), Box<dyn Error>> {
    let file = std::env::args().nth(1).ok_or("name a file like tweets.json")?;
    let document: Value = serde_json::from_slice(&std::fs::read(file)?)?;
    println!(
        "| pattern | treeglob | serde_json_path | times as fast |\n| --- | ---: | ---: | ---: |"
    );
    for (pattern, path) in QUERIES {
        let (glob, path) = (Glob::new(pattern)?, JsonPath::parse(path)?);
        let ours = || Vec::from_iter(glob.select_values(black_box(&document)));
        let theirs = || path.query(black_box(&document)).all();
        if ours().is_empty() || addresses(ours()) != addresses(theirs()) {
            return Err(format!("the results for {pattern} differ").into());
        }
        let (ours, theirs) = (time(ours), time(theirs));
        let ratio = theirs.div_duration_f64(ours);
        println!("| `{pattern}` | {ours:.1?} | {theirs:.1?} | {ratio:.1}× |");
    }
    Ok(())
}
