// As much of JupyterLab 4.4 as these scripts use.

declare namespace Lab {
  type Signal<T = unknown> = Record<"connect" | "disconnect", (slot: (sender: unknown, value: T) => void) => void>;
  type Cell = {
    id?: string;
    cell_type: string;
    source: string | string[];
    outputs?: unknown[];
    metadata?: { tags?: string[] };
  };
  type Notebook = { cells: Cell[]; metadata: { predprey_edition?: string }; nbformat: number };
  type Entry = { last_modified: string; content: Notebook };
  type Message = {
    header: { msg_id: string; msg_type: string };
    parent_header: { msg_id?: string };
    content: { code?: string; status?: string; ename?: string; evalue?: string };
  };
  type Kernel = {
    status: string;
    anyMessage: Signal<{ msg: Message; direction: "send" | "recv" }>;
    requestExecute(request: { code: string; store_history: boolean }): { done: Promise<Message> };
  };
  type Session = {
    ready: Promise<void>;
    session: { kernel: Kernel | null } | null;
    kernelChanged: Signal;
    statusChanged: Signal<string>;
    restartKernel(): Promise<void>;
  };
  type Context = {
    path: string;
    ready: Promise<void>;
    isDisposed: boolean;
    contentsModel: Entry;
    model: { dirty: boolean; contentChanged: Signal; toJSON(): Notebook };
    sessionContext: Session;
    fileChanged: Signal<Entry>;
    pathChanged: Signal;
    disposed: Signal;
    save(): Promise<unknown>;
    revert(): Promise<void>;
  };
  type Widget = { id: string; context?: Context; hasClass(name: string): boolean };
  type Panel = Widget & {
    context: Context;
    revealed: Promise<void>;
    content: {
      activeCellIndex: number;
      widgets: { model: { isDirty?: boolean; executionCount?: number | null } }[];
      scrollToItem(index: number): Promise<void>;
    };
    setFragment(fragment: string): void;
  };
  type FileList = Widget & { model: { path: string; upload(file: File, folder?: string): Promise<unknown> } };
  type Arguments = { path?: string; id?: string };
  type App = {
    restored: Promise<void>;
    commands: { execute(command: string, given?: Arguments): Promise<unknown> };
    shell: {
      currentWidget: Widget | null;
      currentChanged: Signal;
      layoutModified: Signal;
      widgets(area: string): Iterable<Widget>;
      leftCollapsed: boolean;
      collapseLeft(): void;
      isSideTabBarVisible(side: string): boolean;
      toggleSideTabBarVisibility(side: string): void;
    };
    serviceManager: {
      contents: {
        get(path: string, options: { content: boolean }): Promise<Entry>;
        createCheckpoint(path: string): Promise<object>;
        rename(path: string, next: string): Promise<Entry>;
        save(path: string, file: object): Promise<Entry>;
      };
    };
  };
}

interface Window {
  jupyterapp?: Lab.App;
}
