CREATE TABLE books (id INTEGER PRIMARY KEY, title TEXT, author TEXT, published INTEGER, summary TEXT);

INSERT INTO books VALUES
  (1, 'The First Men in the Moon', 'H. G. Wells', 1901, 'A metal that blocks gravity carries two men away.'),
  (2, 'Around the World in Eighty Days', 'Jules Verne', 1872, 'A wager sends a gentleman east by rail & steamer.'),
  (3, 'De la Terre à la Lune', 'Jules Verne', 1865, 'A gun club fires three people at the Moon.');
