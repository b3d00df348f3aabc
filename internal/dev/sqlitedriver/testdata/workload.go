// Command workload uses SQLite through database/sql as a small shop would, in the
// file that its argument names. It prints the time and a checksum of each phase.
package main

import (
	"database/sql"
	"encoding/json"
	"fmt"
	"hash"
	"hash/fnv"
	"log"
	"math/rand/v2"
	"os"
	"time"

	_ "modernc.org/sqlite"
)

const (
	customers = 5_000
	orders    = 40_000
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

type shop struct {
	db     *sql.DB
	random *rand.Rand
	sum    hash.Hash64
}

// query adds every value of the result to the checksum.
func (s *shop) query(text string, args ...any) {
	rows := must(s.db.Query(text, args...))
	values := make([]any, len(must(rows.Columns())))
	for i := range values {
		values[i] = new(sql.RawBytes)
	}
	for rows.Next() {
		must(0, rows.Scan(values...))
		for _, v := range values {
			s.sum.Write(*v.(*sql.RawBytes))
		}
	}
	must(0, rows.Err())
}

// write runs a statement count times, in transactions of 500.
func (s *shop) write(text string, count int, args func(i int) []any) {
	for i := 0; i < count; {
		tx := must(s.db.Begin())
		statement := must(tx.Prepare(text))
		for end := min(i+500, count); i < end; i++ {
			fmt.Fprint(s.sum, must(must(statement.Exec(args(i)...)).RowsAffected()))
		}
		must(0, tx.Commit())
	}
}

func (s *shop) insert() {
	must(s.db.Exec(`create table customers(id integer primary key, name text unique, city text);
		create table orders(id integer primary key, customer integer, day integer, cents integer, note text);
		create index by_customer on orders(customer); create index by_day on orders(day)`))
	s.write("insert into customers values (?, ?, ?)", customers, func(i int) []any {
		return []any{i, fmt.Sprint("customer ", i), fmt.Sprint("city ", s.random.IntN(60))}
	})
	s.write("insert into orders values (?, ?, ?, ?, ?)", orders, func(i int) []any {
		return []any{i, s.random.IntN(customers), s.random.IntN(1000), s.random.IntN(50_000), fmt.Sprintf("parcel %x", s.random.Uint64())}
	})
}

func (s *shop) lookUp() {
	for range 15_000 {
		s.query("select day, cents, note from orders where id = ?", s.random.IntN(orders))
		s.query("select id, city from customers where name = ?", fmt.Sprint("customer ", s.random.IntN(customers)))
	}
}

func (s *shop) join() {
	for range 1_500 {
		day := s.random.IntN(1000)
		s.query(`select c.name, o.cents from orders o join customers c on c.id = o.customer
			where o.day between ? and ? order by o.cents desc, o.id limit 25`, day, day+1)
	}
}

func (s *shop) report() {
	for i := range 10 {
		s.query("select city, count(*), sum(cents) from orders o join customers c on c.id = o.customer where cents > ? group by city", i*1000)
		s.query("select count(*), max(cents) from orders where note like ?", fmt.Sprintf("%%a%d%%", i))
	}
}

func (s *shop) change() {
	s.write("update orders set cents = cents + 1, day = ? where id = ?", 15_000, func(int) []any { return []any{s.random.IntN(1000), s.random.IntN(orders)} })
	s.write("delete from orders where customer = ?", 2_000, func(int) []any { return []any{s.random.IntN(customers)} })
	s.query("select count(*), sum(cents), sum(day) from orders")
}

func main() {
	for _, suffix := range []string{"", "-wal", "-shm"} {
		must(0, os.RemoveAll(os.Args[1]+suffix))
	}
	// Waiting for the disk would time the disk.
	db := must(sql.Open("sqlite", os.Args[1]+"?_pragma=journal_mode(wal)&_pragma=synchronous(off)"))
	s := &shop{db: db, random: rand.New(rand.NewPCG(1, 2)), sum: fnv.New64a()}
	type phase struct {
		Name     string
		run      func()
		Seconds  float64
		Checksum uint64
	}
	phases := []phase{
		{Name: "inserts", run: s.insert}, {Name: "look-ups", run: s.lookUp}, {Name: "joins over ranges", run: s.join},
		{Name: "reports", run: s.report}, {Name: "updates and deletes", run: s.change},
	}
	for i, p := range phases {
		start := time.Now()
		p.run()
		phases[i].Seconds, phases[i].Checksum = time.Since(start).Seconds(), s.sum.Sum64()
	}
	must(0, db.Close())
	must(0, json.NewEncoder(os.Stdout).Encode(phases))
}
