package main

// This file writes the comparison in Markdown.

import (
	"fmt"
	"strings"
)

// column counts the cases that have a property.
type column struct {
	title string
	has   func(testCase) bool
}

func byLevccAlone(c testCase) bool { return !c.mustStay() && c.byLevcc && !c.byGCC }

func byGCCAlone(c testCase) bool { return !c.mustStay() && c.byGCC && !c.byLevcc }

func report(groups []group) string {
	columns := []column{
		{"should go", func(c testCase) bool { return !c.mustStay() }},
		{"gcc removes", func(c testCase) bool { return !c.mustStay() && c.byGCC }},
		{"levcc removes", func(c testCase) bool { return !c.mustStay() && c.byLevcc }},
		{"levcc alone", byLevccAlone},
		{"gcc alone", byGCCAlone},
		{"must stay", testCase.mustStay},
		{"stay under both", func(c testCase) bool { return c.mustStay() && !c.byLevcc && !c.byGCC }},
	}
	text := table(groups, columns)
	for _, list := range []column{
		{"Removed by levcc alone", byLevccAlone},
		{"Removed by gcc alone", byGCCAlone},
		{"Removed by neither", func(c testCase) bool { return !c.mustStay() && !c.byLevcc && !c.byGCC }},
		{"Must stay, but removed by levcc", func(c testCase) bool { return c.mustStay() && c.byLevcc }},
		{"Must stay, but removed by gcc", func(c testCase) bool { return c.mustStay() && c.byGCC }},
	} {
		text += namedCases(groups, list)
	}
	return text
}

func table(groups []group, columns []column) string {
	text := "| kind |"
	for _, col := range columns {
		text += " " + col.title + " |"
	}
	text += "\n|---|" + strings.Repeat("--:|", len(columns)) + "\n"
	all := group{name: "all"}
	for _, g := range groups {
		text += g.row(columns)
		all.cases = append(all.cases, g.cases...)
	}
	return text + all.row(columns)
}

func (g group) row(columns []column) string {
	text := "| " + g.name + " |"
	for _, col := range columns {
		text += fmt.Sprintf(" %d |", len(g.names(col)))
	}
	return text + "\n"
}

func (g group) names(col column) []string {
	var names []string
	for _, c := range g.cases {
		if col.has(c) {
			names = append(names, "`"+c.function+"`")
		}
	}
	return names
}

// namedCases returns "" if no case is in the list.
func namedCases(groups []group, list column) string {
	items := ""
	for _, g := range groups {
		if names := g.names(list); len(names) > 0 {
			items += fmt.Sprintf("- %s: %s\n", g.name, strings.Join(names, ", "))
		}
	}
	if items == "" {
		return ""
	}
	return fmt.Sprintf("\n%s:\n\n%s", list.title, items)
}
