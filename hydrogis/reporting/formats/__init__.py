"""Each module's ``content_of`` gives a study's report as the bytes of one kind of file."""
