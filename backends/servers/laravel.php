<?php
// Laravel with an API resource and `paginate()`. It has no convention for filters and sorts, so those are ours.

require 'Illuminate/autoload.php';

use Illuminate\Database\Eloquent\Model;
use Illuminate\Foundation\Application;
use Illuminate\Http\Request;
use Illuminate\Http\Resources\Json\JsonResource;
use Illuminate\Support\Facades\{Route, Schema};

class Book extends Model
{
    public $timestamps = false;
    protected $guarded = [];
    protected $casts = ['price' => 'integer'];
}

class BookController
{
    public function index(Request $request)
    {
        $sort = $request->query('sort', 'id');
        $books = Book::where($request->only('title', 'genre'))->orderBy(ltrim($sort, '-'), $sort[0] === '-' ? 'desc' : 'asc');
        return JsonResource::collection($request->is('cursor/*') ? $books->cursorPaginate(5) : $books->paginate());
    }

    public function show($id)
    {
        return new JsonResource(Book::findOrFail($id));
    }

    public function store(Request $request)
    {
        return new JsonResource(Book::create($this->fields($request, 'required')));
    }

    public function update(Request $request, $id)
    {
        return new JsonResource(tap(Book::findOrFail($id))->update($this->fields($request, 'sometimes|required')));
    }

    public function destroy($id)
    {
        Book::findOrFail($id)->delete();
        return response()->noContent();
    }

    private function fields(Request $request, string $rule)
    {
        $fields = $request->validate(['title' => $rule, 'genre' => $rule, 'price' => "$rule|integer"]);
        return $request->hasFile('cover') ? [...$fields, 'cover' => $request->file('cover')->get()] : $fields;
    }
}

class Kernel extends Illuminate\Foundation\Http\Kernel
{
    protected $bootstrappers = [
        Illuminate\Foundation\Bootstrap\RegisterFacades::class,
        Illuminate\Foundation\Bootstrap\BootProviders::class,
    ];
}

$folder = getenv('DATA_FOLDER');
touch("$folder/db");
@mkdir("$folder/bootstrap/cache", 0777, true);

$app = new Application($folder);
$app->instance('env', 'production');
$app->instance('config', new Illuminate\Config\Repository([
    'app' => ['locale' => 'en', 'fallback_locale' => 'en'],
    'database' => ['default' => 'sqlite', 'connections' => ['sqlite' => ['driver' => 'sqlite', 'database' => "$folder/db"]]],
    'logging' => ['default' => 'errorlog', 'channels' => ['errorlog' => ['driver' => 'errorlog']]],
    'view' => ['paths' => [], 'compiled' => $folder],
]));
$app->singleton(Illuminate\Contracts\Debug\ExceptionHandler::class, Illuminate\Foundation\Exceptions\Handler::class);
foreach (['Filesystem', 'Database', 'Pagination', 'Translation', 'Validation', 'View'] as $name) {
    $app->register("Illuminate\\$name\\{$name}ServiceProvider");
}
$app->register(Illuminate\Foundation\Providers\FoundationServiceProvider::class);

$app->booted(function () {
    Route::apiResource('books', BookController::class);
    Route::get('cursor/books', [BookController::class, 'index']);
    if (Schema::hasTable('books')) return;
    Schema::create('books', function ($table) {
        $table->id();
        $table->string('title');
        $table->string('genre');
        $table->integer('price');
        $table->string('cover')->nullable();
    });
    Book::insert(array_map(fn ($n) => ['title' => "Book $n", 'genre' => $n % 2 ? 'sf' : 'crime', 'price' => $n * 10], range(1, 25)));
});

$app->make(Kernel::class)->handle(Request::capture())->send();
