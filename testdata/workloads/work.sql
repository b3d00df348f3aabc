-- Inserts, indexes, joins, grouping, sorting, updates, triggers and windows.
CREATE TABLE item(id INTEGER PRIMARY KEY, shop INT, price REAL, name TEXT);
CREATE TABLE shop(id INTEGER PRIMARY KEY, city TEXT);
CREATE TABLE log(item INT, old REAL);
WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 500)
  INSERT INTO shop SELECT i, 'city ' || (i * 7 % 41) FROM n;
WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 100000)
  INSERT INTO item SELECT i, i * 7919 % 500 + 1, (i * 104729 % 10007) / 100.0, printf('item %x', i * 2654435761 % 1000003) FROM n;
CREATE INDEX item_shop ON item(shop, price);
CREATE INDEX item_name ON item(name);
SELECT count(*), round(sum(price), 2), max(name) FROM item;
SELECT city, count(*), round(avg(price), 3) FROM item JOIN shop ON shop.id = item.shop GROUP BY city ORDER BY 3 DESC, 1 LIMIT 3;
SELECT count(*) FROM item WHERE name LIKE '%a_c%' OR name GLOB '*12*';
SELECT count(*) FROM item a JOIN item b ON a.name = b.name AND a.id <= b.id;
SELECT name FROM item ORDER BY substr(name, 7), price LIMIT 2 OFFSET 50000;
CREATE TRIGGER audit AFTER UPDATE ON item BEGIN INSERT INTO log VALUES (old.id, old.price); END;
BEGIN;
UPDATE item SET price = price * 1.1 WHERE id % 4 = 0;
DELETE FROM item WHERE id % 7 = 0;
COMMIT;
SELECT count(*), round(sum(old), 2) FROM log;
SELECT sum(r) FROM (SELECT rank() OVER (PARTITION BY shop ORDER BY price) r FROM item WHERE id < 30000);
SELECT count(DISTINCT shop || ':' || CAST(price AS INT)) FROM item;
SELECT json_group_array(id) FROM (SELECT id FROM shop WHERE city = 'city 3' LIMIT 4);
SELECT * FROM missing;
PRAGMA integrity_check;
