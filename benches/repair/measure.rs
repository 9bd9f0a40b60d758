//! Clocks and scales.

use std::time::Instant;

/// The result of `work`, and the microseconds that it took.
pub fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    let result = std::hint::black_box(work());
    (result, start.elapsed().as_secs_f64() * 1e6)
}

/// Resident memory in MB, where the system shows it as Linux does.
pub fn resident() -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:"));
    let kibibytes = line.and_then(|line| line.split_whitespace().next()?.parse().ok());
    kibibytes.unwrap_or(f64::NAN) * 1024.0 / 1e6
}

/// Takes up the memory that the allocator holds free, so that what is kept from now on shows in
/// [`resident`]. It has to be kept as long.
pub fn take_free_memory() -> Vec<Vec<Vec<u8>>> {
    let (start, mut taken) = (resident(), Vec::new());
    while resident() < start + 2.0 {
        taken.push((0..10_000).map(|_| vec![1; 48]).collect());
    }
    taken
}

/// Times in microseconds.
#[derive(Clone, Default)]
pub struct Times(pub Vec<f64>);

impl Times {
    pub fn mean(&self) -> f64 {
        self.0.iter().sum::<f64>() / self.0.len() as f64
    }

    pub fn quantile(&self, share: f64) -> f64 {
        let mut sorted = self.0.clone();
        sorted.sort_by(f64::total_cmp);
        sorted
            .get((sorted.len().saturating_sub(1) as f64 * share) as usize)
            .copied()
            .unwrap_or(f64::NAN)
    }

    pub fn median(&self) -> f64 {
        self.quantile(0.5)
    }

    pub fn print(&self, name: &str) {
        let [mean, median, p99, max] =
            [self.mean(), self.median(), self.quantile(0.99), self.quantile(1.0)];
        println!("{name:8} mean {mean:8.1} µs, median {median:7.1}, p99 {p99:8.1}, max {max:9.1}");
    }
}

impl FromIterator<f64> for Times {
    fn from_iter<I: IntoIterator<Item = f64>>(times: I) -> Self {
        Self(times.into_iter().collect())
    }
}
