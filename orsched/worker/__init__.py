"""The one kind of worker process: the host's `WorkerProcess` starts a `keeper`, which starts a `runner`."""
