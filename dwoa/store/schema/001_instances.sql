CREATE TABLE instances (
    key TEXT PRIMARY KEY,
    content BLOB NOT NULL  -- the JSON instance format, compressed with zlib
);
