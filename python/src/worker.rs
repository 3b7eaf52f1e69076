//! Work runs on a rayon pool, without the GIL. The thread that asked for it looks for Ctrl-C
//! meanwhile, and calls the user's functions, which Ctrl-C can reach on no other thread.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use pooling::{Error, Result};
use pyo3::prelude::*;
use rayon::ThreadPool;

use crate::convert::exception;

const SIGNAL_CHECKS: Duration = Duration::from_millis(50);
/// Cancelled work has this long to end its children and unlock its folder. What cannot be cancelled,
/// such as reading a file, then finishes unseen.
const WINDING_UP: Duration = Duration::from_millis(500);
const MOST_IDLE_POOLS: usize = 8;

/// Starting threads takes longer than a small solve. Each pool is kept with its process's number.
/// The lock is taken only with the GIL, so no fork finds it held.
static IDLE_POOLS: Mutex<Vec<(u32, ThreadPool)>> = Mutex::new(Vec::new());

static ALL_THREADS: LazyLock<usize> =
    LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));

enum Message {
    Call(Box<dyn FnOnce(Python) -> PyResult<()> + Send>),
    Done,
}

/// The work's way back to Python.
#[derive(Clone)]
pub struct Caller {
    messages: Sender<Message>,
    pub cancel: Arc<AtomicBool>,
}

impl Caller {
    /// If `function` raises, the work is cancelled, and [`run`] raises the same.
    pub fn call<T: Send + 'static>(
        &self,
        function: impl FnOnce(Python) -> PyResult<T> + Send + 'static,
    ) -> Result<T> {
        let (reply, replies) = mpsc::channel();
        let cancel = self.cancel.clone();
        let call = move |py: Python| {
            // The work must find itself cancelled by the time that it misses its reply.
            let value = function(py).inspect_err(|_| cancel.store(true, Ordering::SeqCst))?;
            reply.send(value).ok();
            Ok(())
        };
        self.messages.send(Message::Call(Box::new(call))).ok();
        replies.recv().map_err(|_| interrupted())
    }

    pub fn check_not_cancelled(&self) -> Result<()> {
        match self.cancel.load(Ordering::Relaxed) {
            true => Err(interrupted()),
            false => Ok(()),
        }
    }
}

fn interrupted() -> Error {
    Error::Failed("interrupted".into())
}

/// `None` for `threads` is all of them.
pub fn run<T: Send + 'static>(
    py: Python,
    threads: Option<usize>,
    work: impl FnOnce(&Caller) -> Result<T> + Send + 'static,
) -> PyResult<T> {
    let pool = pool(threads.unwrap_or(*ALL_THREADS)).map_err(exception)?;
    let (messages, mut inbox) = mpsc::channel();
    let (outcome, mut outcomes) = mpsc::sync_channel(1);
    let cancel = Arc::<AtomicBool>::default();
    let caller = Caller {
        messages,
        cancel: cancel.clone(),
    };
    pool.spawn(move || {
        let panicked = |_| Err(Error::Failed("poolbench panicked, which is a bug".into()));
        let done = catch_unwind(AssertUnwindSafe(|| work(&caller))).unwrap_or_else(panicked);
        outcome.send(done).ok();
        caller.messages.send(Message::Done).ok();
    });
    let raised = loop {
        let inbox = &mut inbox;
        let served = match py.detach(move || inbox.recv_timeout(SIGNAL_CHECKS)) {
            Ok(Message::Call(call)) => call(py),
            Err(RecvTimeoutError::Timeout) => py.check_signals(),
            Ok(Message::Done) | Err(RecvTimeoutError::Disconnected) => {
                keep(pool);
                return outcomes
                    .recv()
                    .unwrap_or_else(|_| Err(interrupted()))
                    .map_err(exception);
            }
        };
        if let Err(raised) = served {
            break raised;
        }
    };
    cancel.store(true, Ordering::SeqCst);
    drop(inbox);
    let outcomes = &mut outcomes;
    py.detach(move || outcomes.recv_timeout(WINDING_UP).ok());
    Err(raised)
}

fn pool(threads: usize) -> Result<ThreadPool> {
    let mut idle = idle_pools();
    let fits = |(_, pool): &(u32, ThreadPool)| pool.current_num_threads() == threads;
    match idle.iter().rposition(fits) {
        Some(place) => Ok(idle.remove(place).1),
        None => pooling::thread_pool(threads),
    }
}

fn keep(pool: ThreadPool) {
    let mut idle = idle_pools();
    if idle.len() == MOST_IDLE_POOLS {
        idle.remove(0);
    }
    idle.push((std::process::id(), pool));
}

fn idle_pools() -> MutexGuard<'static, Vec<(u32, ThreadPool)>> {
    let mut idle = IDLE_POOLS.lock().unwrap_or_else(PoisonError::into_inner);
    // A forked process has its parent's pools without their threads, and cannot even drop them.
    if idle
        .first()
        .is_some_and(|&(process, _)| process != std::process::id())
    {
        std::mem::forget(std::mem::take(&mut *idle));
    }
    idle
}
