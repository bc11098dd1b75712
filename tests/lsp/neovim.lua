-- Drives the server from Neovim, which `.ci/editor` has set up as the manual says.
local function expect(what, actual, expected)
  assert(vim.deep_equal(actual, expected), what .. ": got " .. vim.inspect(actual))
end

-- It yields to Neovim's own loop, which reads the keys that were typed.
local function await(what, condition)
  local running = coroutine.running()
  for _ = 1, 6000 do
    if condition() then
      return
    end
    vim.defer_fn(function()
      coroutine.resume(running)
    end, 20)
    coroutine.yield()
  end
  error("waited in vain for " .. what .. " in " .. vim.inspect(vim.fn.getline(1, "$")))
end

local function edit(name, lines)
  vim.fn.writefile(lines, name)
  vim.cmd("edit " .. name)
  await("the server to attach to " .. name, function()
    local _, client = next((vim.lsp.get_clients and vim.lsp.get_clients({ bufnr = 0 })) or vim.lsp.buf_get_clients(0))
    return client ~= nil and client.initialized
  end)
end

local function found(rule)
  return vim.tbl_filter(function(it)
    return it.code == rule
  end, vim.diagnostic.get(0))[1]
end

-- Neovim's own columns are bytes, and it converts them to the encoding that was agreed.
local function column(line, text)
  return vim.fn.getline(line):find(text, 1, true) - 1
end

local function go_to(line, text)
  vim.api.nvim_win_set_cursor(0, { line, column(line, text) })
end

local function await_line(what, line, text)
  await(what, function()
    return vim.fn.getline(line) == text
  end)
end

local function every_extension()
  for _, extension in ipairs({ "scm", "sch", "ss", "sld", "sls", "sps" }) do
    edit("fault." .. extension, { "(car 1)" })
    await("a diagnostic in ." .. extension, function()
      return found("wrong-type")
    end)
  end
end

local function answers()
  edit("program.scm", { "(define (inc n) (+ n 1))", '(define λ😀 "é") (define four 4) (inc four)' })
  go_to(2, "four)")
  local position = vim.lsp.util.make_position_params(0, "utf-16")
  local _, response = next(vim.lsp.buf_request_sync(0, "textDocument/hover", position, 60000))
  expect("the hover", response.result.contents.value, "```text\nfour: 4\n```")
  expect("the first faults", found("wrong-type"), nil)

  vim.lsp.buf.definition()
  await("the jump", function()
    return vim.api.nvim_win_get_cursor(0)[2] == column(2, "four 4")
  end)

  -- The edit is not saved.
  vim.cmd("normal! A (car λ😀)")
  await("a diagnostic", function()
    return found("wrong-type")
  end)
  local fault = found("wrong-type")
  expect("its place", { fault.lnum, fault.col, fault.end_col }, { 1, column(2, "(car"), #vim.fn.getline(2) })

  vim.cmd("normal! u")
  await("it to go", function()
    return not found("wrong-type")
  end)
end

local function editing()
  vim.fn.writefile({ "(library (loud) (export shout) (import (rnrs))", "  (define (shout s) (string-upcase s)))" }, "loud.sls")
  vim.fn.writefile({ "(import (rnrs) (greet))", '(display (greeting "you"))' }, "main.sps")
  edit("greet.sls", {
    "(library (greet)",
    "  (export greeting)",
    "  (import (rnrs))",
    '  (define salutation "hello, ")',
    "  (define (greeting name)",
    "    (shout (string-append name))))",
  })

  go_to(6, "name")
  vim.api.nvim_input("i <Left>salu<C-x><C-o>")
  await_line("the completion", 6, "    (shout (string-append salutation name))))")
  vim.api.nvim_input("<Esc>")
  await("normal mode", function()
    return vim.fn.mode() == "n"
  end)

  await("the missing import", function()
    return #vim.diagnostic.get(0, { lnum = 5 }) == 1 and vim.diagnostic.get(0, { lnum = 5 })[1].message:find("shout")
  end)
  vim.ui.select = function(actions, options, choose)
    choose(vim.tbl_filter(function(it)
      return options.format_item(it):find("(loud)", 1, true)
    end, actions)[1])
  end
  go_to(6, "shout")
  vim.lsp.buf.code_action()
  await("the quick fix", function()
    return table.concat(vim.fn.getline(1, "$")):find("(loud)", 1, true) and #vim.diagnostic.get(0) == 0
  end)

  go_to(2, "greeting")
  vim.lsp.buf.rename("welcome")
  await_line("the rename", 2, "  (export welcome)")
  vim.cmd("wall")
  expect("the importer", vim.fn.readfile("main.sps")[2], '(display (welcome "you"))')
  expect("what it prints", vim.fn.system({ "sscfa", "run", "main.sps" }), "HELLO, YOU")
end

coroutine.wrap(function()
  local passed, why = pcall(function()
    every_extension()
    answers()
    editing()
  end)
  io.stderr:write(passed and "\nneovim: ok\n" or "\nneovim: " .. why .. "\n")
  vim.cmd(passed and "qall!" or "cquit")
end)()
