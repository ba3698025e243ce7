"""Speed and memory measurements. Each module has a `main()` that prints Markdown."""
