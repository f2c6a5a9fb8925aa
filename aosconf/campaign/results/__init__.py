"""What a campaign gives back: its tables, its status and the files in its folder."""
