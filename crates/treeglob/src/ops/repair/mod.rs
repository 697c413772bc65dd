//! Turning what was meant as JSON into JSON.
