//! The most memory that the process has had. Only Linux tells.

/// One of the process's sizes, in MiB.
fn size(key: &str) -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let line = status.lines().find_map(|line| line.strip_prefix(key)).unwrap_or_default();
    line.trim().trim_end_matches(" kB").parse().map_or(f64::NAN, |size: f64| size / 1024.0)
}

pub struct PeakMemory {
    at_start: f64,
}

impl PeakMemory {
    /// Forgets the peak so far.
    pub fn from_now() -> Self {
        let _ = std::fs::write("/proc/self/clear_refs", "5");
        Self { at_start: size("VmRSS:") }
    }

    /// By how much the peak has passed the size at the start.
    pub fn mebibytes(&self) -> f64 {
        size("VmHWM:") - self.at_start
    }
}
