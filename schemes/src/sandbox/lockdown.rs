//! What a worker gives up before it reads a module.

use std::io;

#[cfg(unix)]
fn limit_resources() -> io::Result<()> {
    use rustix::process::{Resource, Rlimit, setrlimit};
    let limit =
        |resource, max| setrlimit(resource, Rlimit { current: Some(max), maximum: Some(max) });
    for resource in [Resource::Core, Resource::Fsize, Resource::Nofile, Resource::Nproc] {
        limit(resource, 0)?;
    }
    if cfg!(target_os = "linux") {
        limit(Resource::Data, 8 * super::MEMORY_LIMIT as u64)?;
    }
    Ok(())
}

/// Whatever started the parent may have left it descriptors, which the filter would let a worker use.
#[cfg(target_os = "linux")]
fn close_inherited_descriptors() -> io::Result<()> {
    #[expect(unsafe_code)]
    // SAFETY: a worker has one thread, and has opened nothing.
    if unsafe { libc::syscall(libc::SYS_close_range, 3, u32::MAX, 0) } == 0 {
        return Ok(());
    }
    // Linux before 5.9.
    let names = std::fs::read_dir("/proc/self/fd")?.flatten().map(|entry| entry.file_name());
    let open: Vec<i32> = names.filter_map(|name| name.to_str()?.parse().ok()).collect();
    for descriptor in open.into_iter().filter(|descriptor| *descriptor > 2) {
        #[expect(unsafe_code)]
        // SAFETY: as above. The listing's own descriptor is closed already, which is harmless.
        unsafe {
            libc::close(descriptor)
        };
    }
    Ok(())
}

/// Every system call fails but those for its pipes, its memory and its exit.
#[cfg(target_os = "linux")]
fn filter_system_calls() -> io::Result<()> {
    use seccompiler::{BpfProgram, SeccompAction, SeccompFilter};
    let allowed = [
        libc::SYS_read,
        libc::SYS_write,
        libc::SYS_brk,
        libc::SYS_mmap,
        libc::SYS_mprotect,
        libc::SYS_mremap,
        libc::SYS_munmap,
        libc::SYS_madvise,
        libc::SYS_futex,
        libc::SYS_clock_gettime,
        libc::SYS_gettimeofday,
        libc::SYS_getrandom,
        libc::SYS_sigaltstack,
        libc::SYS_rt_sigreturn,
        libc::SYS_exit,
        libc::SYS_exit_group,
    ];
    let filter = SeccompFilter::new(
        allowed.map(|call| (call, Vec::new())).into(),
        SeccompAction::Errno(libc::EPERM.cast_unsigned()),
        SeccompAction::Allow,
        std::env::consts::ARCH.try_into().map_err(io::Error::other)?,
    );
    let program = filter.and_then(BpfProgram::try_from).map_err(io::Error::other)?;
    seccompiler::apply_filter(&program).map_err(io::Error::other)
}

pub fn apply() -> io::Result<()> {
    #[cfg(target_os = "linux")]
    close_inherited_descriptors()?;
    #[cfg(unix)]
    limit_resources()?;
    #[cfg(target_os = "linux")]
    {
        // A worker that is stuck in a built-in would not notice its pipe closing.
        rustix::process::set_parent_process_death_signal(Some(rustix::process::Signal::KILL))?;
        filter_system_calls()?;
    }
    Ok(())
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use std::io::ErrorKind::PermissionDenied;

    #[test]
    fn a_filtered_thread_reaches_no_file_socket_or_program() {
        let attempts = std::thread::spawn(|| {
            super::filter_system_calls().unwrap();
            [
                std::fs::File::open(env!("CARGO_MANIFEST_PATH")).map(drop),
                std::net::TcpListener::bind("127.0.0.1:0").map(drop),
                std::process::Command::new("true").status().map(drop),
            ]
        });
        let refusals = attempts.join().unwrap().map(|attempt| attempt.unwrap_err().kind());
        assert_eq!(refusals, [PermissionDenied; 3]);
    }
}
