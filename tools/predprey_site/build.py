"""The `jupyter-book` command, started more quickly. `make book` runs this."""

if __name__ == "__main__":
    import predprey_site.hasten  # noqa: F401, I001
    from jupyter_book.cli.main import main

    main()
