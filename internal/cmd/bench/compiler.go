package main

func (s *settings) measureCompiler() error { return nil }
