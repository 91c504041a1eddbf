"""One reader for every file: archives, encodings, headers, numbers and dates."""
